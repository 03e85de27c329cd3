// Selection sort. The result is a permutation because a chain of exchanges leads to it.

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

/*@ requires 0 <= from < n && \valid_read(a + (0 .. n - 1));
    assigns \nothing;
    ensures from <= \result < n;
    ensures \forall integer k; from <= k < n ==> a[\result] <= a[k]; */
static int index_of_min(const int *a, int from, int n) {
  int least = from;
  /*@ loop invariant from <= least < i <= n;
      loop invariant \forall integer k; from <= k < i ==> a[least] <= a[k];
      loop assigns i, least;
      loop variant n - i; */
  for (int i = from + 1; i < n; i++) {
    if (a[i] < a[least])
      least = i;
  }
  return least;
}

/*@ requires n >= 0 && \valid(a + (0 .. n - 1));
    assigns a[0 .. n - 1];
    ensures ascending: \forall integer p, q; 0 <= p < q < n ==> a[p] <= a[q];
    ensures permutation: shuffled{Pre, Post}(a, n); */
void selection_sort(int *a, int n) {
  /*@ loop invariant 0 <= done <= n;
      loop invariant \forall integer p, q; 0 <= p < done && p < q < n ==> a[p] <= a[q];
      loop invariant shuffled{Pre, Here}(a, n);
      loop assigns done, a[0 .. n - 1];
      loop variant n - done; */
  for (int done = 0; done < n; done++) {
    int least = index_of_min(a, done, n);
    exchange(a, done, least) /*@ ghost (n) */;
  }
}
