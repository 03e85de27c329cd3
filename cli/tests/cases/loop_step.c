// CAUSE undetermined
// The loop never ends, so a run breaks only its annotations.
/*@ requires 0 <= n <= 100; assigns \nothing; ensures \result == n; */
int count(int n) {
  int i = 0;
  /*@ loop invariant 0 <= i <= n; loop assigns i; loop variant n - i; */
  while (i < n)
    i--;  // LOCATION BEST i++
  return i;
}
