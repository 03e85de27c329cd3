//@ requires n >= 0; ensures \result == 2 * n;
int twice(int n) {
  int sum = 0;
  //@ loop invariant i <= n && sum == 2 * i;
  for (int i = 0; i < n; i++)
    sum += 2;
  return sum;
}
