// COMMAND annotate --rte
/*@ requires 0 <= n && \valid(to + (0 .. n - 1)) && \valid_read(from + (0 .. n - 1));
    requires \separated(to + (0 .. n - 1), from + (0 .. n - 1));
    assigns to[0 .. n - 1];
    ensures \forall integer k; 0 <= k < n ==> to[k] == from[k]; */
void widen(long *to, const short *from, int n) {
  const short *end = from + n;
  while (from < end)
    *to++ = *from++;
}
