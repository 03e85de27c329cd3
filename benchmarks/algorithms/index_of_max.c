// The first index of the greatest element.

/*@ requires n >= 1 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures 0 <= \result < n;
    ensures greatest: \forall integer k; 0 <= k < n ==> a[k] <= a[\result];
    ensures first: \forall integer k; 0 <= k < \result ==> a[k] < a[\result]; */
int index_of_max(const int *a, int n) {
  int best = 0;
  /*@ loop invariant 0 <= best < i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> a[k] <= a[best];
      loop invariant \forall integer k; 0 <= k < best ==> a[k] < a[best];
      loop assigns i, best;
      loop variant n - i; */
  for (int i = 1; i < n; i++) {
    if (a[i] > a[best])
      best = i;
  }
  return best;
}
