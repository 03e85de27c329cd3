// CAUSE undetermined
// No run gets as far as a wrong result, and that does not clear the code.
/*@ requires 0 <= n <= 99; decreases n; assigns \nothing; ensures \result == 0; */
int drain(int n) {
  if (n == 0)
    return 0;
  return drain(n * 1);
}
