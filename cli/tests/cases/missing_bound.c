// OPTIONS --rte
// The bound is in no annotation as it stands, and has to come before the read.
/*@ requires 0 <= n <= 100 && \valid_read(a + (0 .. n - 1)); assigns \nothing;
    ensures 0 <= \result <= n && (\result == n || a[\result] == 0); */
int first_zero(const int *a, int n) {
  int i = 0;
  /*@ loop invariant 0 <= i <= n; loop assigns i; loop variant n - i; */
  while (a[i] != 0)  // BEST i < n && a[i] != 0
    i++;
  return i;
}
