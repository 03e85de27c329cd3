// The square root rounded down, by adding up odd numbers.

/*@ requires 0 <= n <= 1000000000;
    assigns \nothing;
    ensures \result >= 0;
    ensures \result * \result <= n < (\result + 1) * (\result + 1); */
int integer_sqrt(int n) {
  int root = 0;
  int next_square = 1;
  /*@ loop invariant 0 <= root <= 31622;
      loop invariant root * root <= n;
      loop invariant next_square == (root + 1) * (root + 1);
      loop assigns root, next_square;
      loop variant n - root; */
  while (next_square <= n) {
    root++;
    next_square += 2 * root + 1;
  }
  return root;
}
