// The least and the greatest element in one pass, returned in a struct.

struct range {
  int low;
  int high;
};

/*@ predicate occurs(int *a, integer n, integer value) =
      \exists integer k; 0 <= k < n && a[k] == value; */

/*@ requires n >= 1 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures \forall integer k; 0 <= k < n ==> \result.low <= a[k] <= \result.high;
    ensures occurs(a, n, \result.low);
    ensures occurs(a, n, \result.high); */
struct range value_range(const int *a, int n) {
  struct range seen = {a[0], a[0]};
  /*@ loop invariant 1 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> seen.low <= a[k] <= seen.high;
      loop invariant occurs(a, i, seen.low);
      loop invariant occurs(a, i, seen.high);
      loop assigns i, seen.low, seen.high;
      loop variant n - i; */
  for (int i = 1; i < n; ++i) {
    if (a[i] < seen.low)
      seen.low = a[i];
    if (a[i] > seen.high)
      seen.high = a[i];
  }
  return seen;
}
