// Proved where arithmetic is exact. With --rte, the sum is found to overflow.

/*@ requires 0 <= low <= high;
    assigns \nothing;
    ensures \result == (low + high) / 2; */
int midpoint(int low, int high) {
  return (low + high) / 2;
}
