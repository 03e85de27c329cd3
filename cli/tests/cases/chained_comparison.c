/*@ ensures \result == 1 - (x < low || x > high); */
int within(int x, int low, int high) {
  return low <= x <= high; // BEST low <= x && x <= high
}
