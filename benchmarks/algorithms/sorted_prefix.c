// The length of the longest ascending prefix of a non-empty array.

/*@ requires n >= 1 && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures 1 <= \result <= n;
    ensures \forall integer i, j; 0 <= i <= j < \result ==> a[i] <= a[j];
    ensures \result < n ==> a[\result - 1] > a[\result]; */
int sorted_prefix(const int *a, int n) {
  int length;
  /*@ loop invariant 1 <= length <= n;
      loop invariant \forall integer i, j; 0 <= i <= j < length ==> a[i] <= a[j];
      loop assigns length;
      loop variant n - length; */
  for (length = 1; length < n; length++) {
    if (a[length] < a[length - 1])
      break;
  }
  return length;
}
