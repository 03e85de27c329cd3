// CAUSE annotation
// OPEN product
/*@ requires 0 <= n <= 20; assigns \nothing; ensures \result >= 1; */
long power_of_two(int n) {
  long product = 1;
  /*@ loop invariant 0 <= i <= n; loop assigns i, product; loop variant n - i; */
  for (int i = 0; i < n; i++)
    product *= 2;
  return product;
}
