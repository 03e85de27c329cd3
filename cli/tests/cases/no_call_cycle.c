// `steps(n)` in the place of `steps(n - 2)` would verify, and never end.
/*@ requires 0 <= n <= 99; assigns \nothing; ensures \result == 0; */
int steps(int n) {
  if (n == 0)
    return 0;
  return steps(n - 2);  // NEVER n - 2 => n;
}
