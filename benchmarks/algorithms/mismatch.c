// Where two arrays first differ, and from that their lexicographic order.
#include <stddef.h>

/*@ predicate agree(int *a, int *b, integer n) =
      \forall integer k; 0 <= k < n ==> a[k] == b[k]; */

/*@ requires \valid_read(a + (0 .. n - 1)) && \valid_read(b + (0 .. n - 1));
    assigns \nothing;
    ensures \result <= n;
    ensures agree(a, b, \result);
    ensures \result < n ==> a[\result] != b[\result]; */
size_t mismatch(const int *a, const int *b, size_t n) {
  size_t i = 0;
  /*@ loop invariant i <= n;
      loop invariant agree(a, b, i);
      loop assigns i;
      loop variant n - i; */
  while (i < n && a[i] == b[i])
    ++i;
  return i;
}

/*@ requires \valid_read(a + (0 .. n - 1)) && \valid_read(b + (0 .. n - 1));
    assigns \nothing;
    ensures -1 <= \result <= 1;
    ensures \result == 0 ==> agree(a, b, n);
    ensures \result == -1 ==> \exists integer k; 0 <= k < n && agree(a, b, k) && a[k] < b[k];
    ensures \result == 1 ==> \exists integer k; 0 <= k < n && agree(a, b, k) && a[k] > b[k]; */
int compare_arrays(const int *a, const int *b, size_t n) {
  size_t at = mismatch(a, b, n);
  if (at == n)
    return 0;
  return a[at] < b[at] ? -1 : 1;
}
