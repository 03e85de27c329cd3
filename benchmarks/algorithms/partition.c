// Moves the elements less than a pivot to the front, and returns how many there are.

/*@ predicate exchanged{Before, After}(int *a, integer n, integer i, integer j) =
      0 <= i < n && 0 <= j < n &&
      \at(a[i], After) == \at(a[j], Before) && \at(a[j], After) == \at(a[i], Before) &&
      \forall integer k; 0 <= k < n && k != i && k != j ==> \at(a[k], After) == \at(a[k], Before);

    axiomatic Shuffling {
      predicate shuffled{Before, After}(int *a, integer n)
        reads \at(a[0 .. n - 1], Before), \at(a[0 .. n - 1], After);
      axiom untouched{L}:
        \forall int *a, integer n; shuffled{L, L}(a, n);
      axiom one_more{First, Second, Third}:
        \forall int *a, integer n, i, j;
          shuffled{First, Second}(a, n) && exchanged{Second, Third}(a, n, i, j) ==> shuffled{First, Third}(a, n);
    }
*/

/*@ requires \valid(a + (0 .. n - 1)) && 0 <= i < n && 0 <= j < n;
    assigns a[i], a[j];
    ensures exchanged{Pre, Post}(a, n, i, j); */
static void exchange(int *a, int i, int j) /*@ ghost (int n) */ {
  int saved = a[i];
  a[i] = a[j];
  a[j] = saved;
}

/*@ requires n >= 0 && \valid(a + (0 .. n - 1));
    assigns a[0 .. n - 1];
    ensures 0 <= \result <= n;
    ensures \forall integer k; 0 <= k < \result ==> a[k] < pivot;
    ensures \forall integer k; \result <= k < n ==> a[k] >= pivot;
    ensures shuffled{Pre, Post}(a, n); */
int partition(int *a, int n, int pivot) {
  int border = 0;
  /*@ loop invariant 0 <= border <= i <= n;
      loop invariant \forall integer k; 0 <= k < border ==> a[k] < pivot;
      loop invariant \forall integer k; border <= k < i ==> a[k] >= pivot;
      loop invariant shuffled{Pre, Here}(a, n);
      loop assigns i, border, a[0 .. n - 1];
      loop variant n - i; */
  for (int i = 0; i < n; i++) {
    if (a[i] < pivot) {
      exchange(a, border, i) /*@ ghost (n) */;
      border++;
    }
  }
  return border;
}
