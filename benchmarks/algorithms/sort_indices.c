// Insertion sort of indices: order lists the positions of key from least to greatest, equal keys by position.

#define PRECEDES(i, j) (key[i] < key[j] || (key[i] == key[j] && (i) < (j)))

// The order is strict, so the n indices differ and form a permutation.
/*@ requires n >= 0 && \valid_read(key + (0 .. n - 1)) && \valid(order + (0 .. n - 1));
    assigns order[0 .. n - 1];
    ensures \forall integer p; 0 <= p < n ==> 0 <= order[p] < n;
    ensures \forall integer p, q; 0 <= p < q < n ==> PRECEDES(order[p], order[q]); */
void sort_indices(const long *key, int *order, int n) {
  /*@ loop invariant 0 <= next <= n;
      loop invariant \forall integer p; 0 <= p < next ==> 0 <= order[p] < next;
      loop invariant \forall integer p, q; 0 <= p < q < next ==> PRECEDES(order[p], order[q]);
      loop assigns next, order[0 .. n - 1];
      loop variant n - next; */
  for (int next = 0; next < n; next++) {
    int gap = next;
    /*@ loop invariant 0 <= gap <= next;
        loop invariant \forall integer p; 0 <= p <= next && p != gap ==> 0 <= order[p] < next;
        loop invariant \forall integer p, q; 0 <= p < q <= next && p != gap && q != gap ==> PRECEDES(order[p], order[q]);
        loop invariant \forall integer q; gap < q <= next ==> key[next] < key[order[q]];
        loop assigns gap, order[0 .. n - 1];
        loop variant gap; */
    while (gap > 0 && key[order[gap - 1]] > key[next]) {
      order[gap] = order[gap - 1];
      gap--;
    }
    order[gap] = next;
  }
}
