// Sorts an array of truth values into a second one by counting them.

/*@ logic integer zeros(char *flags, integer n) = n <= 0 ? 0 : zeros(flags, n - 1) + (flags[n - 1] == 0 ? 1 : 0); */

/*@ requires n >= 0 && \valid_read(flags + (0 .. n - 1)) && \valid(sorted + (0 .. n - 1));
    assigns sorted[0 .. n - 1];
    ensures \forall integer k; 0 <= k < n ==> sorted[k] == (k < \old(zeros(flags, n)) ? 0 : 1); */
void sort_flags(const char *flags, int *sorted, int n) {
  int clear = 0;
  int i;
  /*@ loop invariant 0 <= clear <= i <= n;
      loop invariant clear == zeros(flags, i);
      loop assigns i, clear;
      loop variant n - i; */
  for (i = 0; i < n; i++)
    clear += !flags[i];
  /*@ loop invariant 0 <= i <= n;
      loop invariant \forall integer k; 0 <= k < i ==> sorted[k] == (k < clear ? 0 : 1);
      loop assigns i, sorted[0 .. n - 1];
      loop variant n - i; */
  for (i = 0; i < n; i++)
    sorted[i] = i >= clear;
}
