// The sum of an array, in a type wide enough to hold it.
#include <limits.h>

/*@ logic integer total(int *a, integer n) = n <= 0 ? 0 : total(a, n - 1) + a[n - 1]; */

/*@ requires n >= 0 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures \result == total(a, n); */
long long sum(const int *a, int n) {
  long long so_far = 0;
  /*@ loop invariant 0 <= i <= n;
      loop invariant so_far == total(a, i);
      loop invariant i * INT_MIN <= so_far <= i * INT_MAX;
      loop assigns i, so_far;
      loop variant n - i; */
  for (int i = 0; i < n; i++)
    so_far += a[i];
  return so_far;
}
