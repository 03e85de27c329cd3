/*@ requires 0 <= x < 100;
    ensures \result == 2 * x + 1; */
int odd(int x) {
  x * 2; // BEST x *= 2
  return x + 1;
}
