// The first index that holds a key, or -1.

/*@ requires n >= 0 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    behavior present:
      assumes \exists integer k; 0 <= k < n && a[k] == key;
      ensures 0 <= \result < n && a[\result] == key;
      ensures \forall integer k; 0 <= k < \result ==> a[k] != key;
    behavior absent:
      assumes \forall integer k; 0 <= k < n ==> a[k] != key;
      ensures \result == -1;
    complete behaviors;
    disjoint behaviors; */
int linear_search(const int *a, int n, int key) {
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] != key;
      loop assigns i;
      loop variant n - i; */
  for (int i = 0; i < n; i++) {
    if (a[i] == key)
      return i;
  }
  return -1;
}
