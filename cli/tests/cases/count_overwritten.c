// The value that would do is given by a recursive function.
/*@ logic integer zeros(char *flags, integer n) =
      n <= 0 ? 0 : zeros(flags, n - 1) + (flags[n - 1] == 0 ? 1 : 0); */

/*@ requires n >= 0 && \valid_read(flags + (0 .. n - 1));
    assigns \nothing;
    ensures \result == zeros(flags, n); */
int count_clear(const char *flags, int n) { // OPTIONS --rte
  int clear = 0;
  /*@ loop invariant 0 <= clear <= i <= n;
      loop invariant clear == zeros(flags, i);
      loop assigns i, clear;
      loop variant n - i; */
  for (int i = 0; i < n; i++)
    clear = !flags[i]; // LOCATION
  return clear;
}
