// Whether two different elements of an ascending array add up to a target.

/*@ requires n >= 1 && \valid_read(a + (0 .. n - 1));
    requires \forall integer i, j; 0 <= i <= j < n ==> a[i] <= a[j];
    assigns \nothing;
    ensures \result == 0 || \result == 1;
    ensures \result == 1 <==> \exists integer i, j; 0 <= i < j < n && a[i] + a[j] == target; */
int has_pair_sum(const int *a, int n, long target) {
  int left = 0;
  int right = n - 1;
  /*@ loop invariant 0 <= left <= right < n;
      loop invariant \forall integer i, j; 0 <= i < j < n && a[i] + a[j] == target ==> left <= i && j <= right;
      loop assigns left, right;
      loop variant right - left; */
  while (left < right) {
    long sum = (long)a[left] + a[right];
    if (sum == target)
      return 1;
    if (sum < target)
      left++;
    else
      right--;
  }
  return 0;
}
