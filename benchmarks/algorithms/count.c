// How many elements equal a key.

/*@ logic integer occurrences(int *a, integer n, integer key) =
      n <= 0 ? 0 : occurrences(a, n - 1, key) + (a[n - 1] == key ? 1 : 0); */

/*@ requires n >= 0 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures \result == occurrences(a, n, key); */
int count(const int *a, int n, int key) {
  int found = 0;
  /*@ loop invariant 0 <= found <= i <= n;
      loop invariant found == occurrences(a, i, key);
      loop assigns i, found;
      loop variant n - i; */
  for (int i = 0; i < n; i++) {
    if (a[i] == key)
      found++;
  }
  return found;
}
