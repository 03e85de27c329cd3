// The last index that holds a key, or -1.

/*@ requires count >= 0 && \valid_read(items + (0 .. count - 1));
    assigns \nothing;
    ensures -1 <= \result < count;
    ensures \result >= 0 ==> items[\result] == key;
    ensures \forall integer k; \result < k < count ==> items[k] != key; */
int last_index(const int items[], int count, int key) {
  int at = count - 1;
  /*@ loop invariant -1 <= at < count;
      loop invariant \forall integer k; at < k < count ==> items[k] != key;
      loop assigns at;
      loop variant at + 1; */
  while (at >= 0 && items[at] != key)
    at--;
  return at;
}
