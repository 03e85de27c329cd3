// A start beyond `int` would contradict the range of `i` at the loop's head.
int flag;

/*@ requires 0 <= n <= 10; assigns flag; ensures flag == 1; */
void wait(int n) {
  int start = 0;
  int i = start;
  /*@ loop invariant start <= i; loop assigns i; loop variant n - i; */
  while (i < n)
    i++;
  flag = 0;  // LOCATION BEST 1
}
