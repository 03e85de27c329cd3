// CAUSE annotation
/*@ requires 0 <= n <= 20; assigns \nothing; ensures \result == n; */
int count(int n) {
  int i = 0;
  /*@ loop invariant 0 <= i <= n; loop invariant i != 2; loop assigns i; loop variant n - i; */
  while (i < n)
    i++;
  return i;
}
