// No value of any expression makes up for an assignment to the wrong variable.
/*@ requires 0 <= n <= 100; assigns \nothing; ensures \result == 2 * n; */
int twice(int n) {
  int done = 0, sum = 0;
  /*@ loop invariant 0 <= done <= n && sum == 2 * done; loop assigns done, sum; loop variant n - done; */
  while (done < n) {
    done += 2;  // BEST sum
    done++;
  }
  return sum;
}
