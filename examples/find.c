// The loop stops one element early.

/*@ requires n >= 0 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures -1 <= \result < n;
    ensures \result >= 0 ==> a[\result] == key;
    ensures \result == -1 ==> \forall integer k; 0 <= k < n ==> a[k] != key; */
int find(const int *a, int n, int key) {
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] != key;
      loop assigns i;
      loop variant n - i; */
  for (int i = 0; i < n - 1; i++)
    if (a[i] == key)
      return i;
  return -1;
}
