// The greatest element of a[low .. high], by divide and conquer.

/*@ requires 0 <= low <= high && \valid_read(a + (low .. high));
    decreases high - low;
    assigns \nothing;
    ensures \forall integer k; low <= k <= high ==> a[k] <= \result;
    ensures \exists integer k; low <= k <= high && a[k] == \result; */
int recursive_max(const int *a, int low, int high) {
  if (low == high)
    return a[low];
  int middle = low + (high - low) / 2;
  int left = recursive_max(a, low, middle);
  int right = recursive_max(a, middle + 1, high);
  return left < right ? right : left;
}
