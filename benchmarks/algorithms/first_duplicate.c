// The first index whose element has occurred before, or n. A goto leaves both loops.

/*@ predicate distinct(int *a, integer n) = \forall integer p, q; 0 <= p < q < n ==> a[p] != a[q]; */

/*@ requires n >= 0 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures 0 <= \result <= n;
    ensures distinct(a, \result);
    ensures \result < n ==> \exists integer k; 0 <= k < \result && a[k] == a[\result]; */
int first_duplicate(const int *a, int n) {
  int i;
  int j;
  /*@ loop invariant 0 <= i <= n;
      loop invariant distinct(a, i);
      loop assigns i, j;
      loop variant n - i; */
  for (i = 0; i < n; i++) {
    /*@ loop invariant 0 <= j <= i;
        loop invariant \forall integer k; 0 <= k < j ==> a[k] != a[i];
        loop assigns j;
        loop variant i - j; */
    for (j = 0; j < i; j++) {
      if (a[j] == a[i])
        goto done;
    }
  }
done:
  return i;
}
