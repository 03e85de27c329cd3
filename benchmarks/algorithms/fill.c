// Sets every element of a range to one value, walking a pointer.

/*@ requires n >= 0 && \valid(first + (0 .. n - 1));
    assigns first[0 .. n - 1];
    ensures \forall integer k; 0 <= k < n ==> first[k] == value; */
void fill(int *first, int n, int value) {
  int *cursor = first;
  int left = n;
  /*@ loop invariant 0 <= left <= n;
      loop invariant cursor == first + (n - left);
      loop invariant \forall integer k; 0 <= k < n - left ==> first[k] == value;
      loop assigns cursor, left, first[0 .. n - 1];
      loop variant left; */
  while (left > 0) {
    *cursor++ = value;
    left--;
  }
}
