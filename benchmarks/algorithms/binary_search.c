// Some index of a key in an ascending array, or -1.

/*@ predicate ascending(int *a, integer n) =
      \forall integer i, j; 0 <= i <= j < n ==> a[i] <= a[j]; */

/*@ requires n >= 0 && \valid_read(a + (0 .. n - 1));
    requires ascending(a, n);
    assigns \nothing;
    ensures -1 <= \result < n;
    ensures found: \result >= 0 ==> a[\result] == key;
    ensures missing: \result == -1 ==> \forall integer k; 0 <= k < n ==> a[k] != key; */
int binary_search(const int *a, int n, int key) {
  int low = 0;
  int high = n - 1;
  /*@ loop invariant 0 <= low <= high + 1 <= n;
      loop invariant \forall integer k; 0 <= k < low ==> a[k] < key;
      loop invariant \forall integer k; high < k < n ==> a[k] > key;
      loop assigns low, high;
      loop variant high - low + 1; */
  while (low <= high) {
    int middle = low + (high - low) / 2;
    if (a[middle] < key)
      low = middle + 1;
    else if (a[middle] > key)
      high = middle - 1;
    else
      return middle;
  }
  return -1;
}
