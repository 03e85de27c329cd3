// No input is small, which does not make every step one that ends. NEVER += 0
/*@ requires 10 <= n <= 100;
    ensures \result == 2 * n; */
int twice(int n) {
  int sum = 0;
  //@ loop invariant 0 <= i <= n && sum == 2 * i;
  for (int i = 0; i < n; i++)
    sum = 2 * i + 0; // BEST 2
  return sum;
}
