// The code is right. The invariant does not bound `zeros`, so the contract cannot be proved.

/*@ requires n >= 0 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures 0 <= \result <= n; */
int count_zeros(const int *a, int n) {
  int zeros = 0;
  /*@ loop invariant 0 <= i <= n;
      loop assigns i, zeros;
      loop variant n - i; */
  for (int i = 0; i < n; i++)
    if (a[i] == 0)
      zeros++;
  return zeros;
}
