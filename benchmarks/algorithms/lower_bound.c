// The first position in an ascending array whose element is not less than a key.
#include <stddef.h>

/*@ requires \valid_read(a + (0 .. n - 1));
    requires \forall integer i, j; 0 <= i <= j < n ==> a[i] <= a[j];
    assigns \nothing;
    ensures \result <= n;
    ensures \forall integer k; 0 <= k < \result ==> a[k] < key;
    ensures \forall integer k; \result <= k < n ==> a[k] >= key; */
size_t lower_bound(const int *a, size_t n, int key) {
  size_t begin = 0;
  size_t end = n;
  /*@ loop invariant begin <= end <= n;
      loop invariant \forall integer k; 0 <= k < begin ==> a[k] < key;
      loop invariant \forall integer k; end <= k < n ==> a[k] >= key;
      loop assigns begin, end;
      loop variant end - begin; */
  while (begin < end) {
    size_t probe = begin + (end - begin) / 2;
    if (a[probe] < key) {
      begin = probe + 1;
    } else {
      end = probe;
    }
  }
  return begin;
}
