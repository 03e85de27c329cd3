// OPTIONS --rte
/*@ requires 0 <= low <= high;
    ensures low <= \result <= high; */
int between(int low, int high) {
  return (low + high) / 2; // BEST low + (high - low) / 2
}
