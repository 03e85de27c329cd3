// Inserts a value into an ascending array that has room for it, after any equal elements.

/*@ requires 0 <= n <= 1000000 && \valid(a + (0 .. n));
    requires \forall integer i, j; 0 <= i <= j < n ==> a[i] <= a[j];
    assigns a[0 .. n];
    ensures 0 <= \result <= n && a[\result] == value;
    ensures kept: \forall integer k; 0 <= k < \result ==> a[k] == \old(a[k]) && a[k] <= value;
    ensures shifted: \forall integer k; \result < k <= n ==> a[k] == \old(a[k - 1]) && a[k] > value; */
int insert_sorted(int *a, int n, int value) {
  int gap = n;
  /*@ loop invariant 0 <= gap <= n;
      loop invariant \forall integer k; 0 <= k < gap ==> a[k] == \at(a[k], Pre);
      loop invariant \forall integer k; gap < k <= n ==> a[k] == \at(a[k - 1], Pre) && a[k] > value;
      loop assigns gap, a[1 .. n];
      loop variant gap; */
  while (gap > 0 && a[gap - 1] > value) {
    a[gap] = a[gap - 1];
    gap--;
  }
  a[gap] = value;
  return gap;
}
