// Writes the running totals of an array, starting from zero.

/*@ requires 0 <= n <= 1000000;
    requires \valid_read(in + (0 .. n - 1)) && \valid(out + (0 .. n));
    requires \separated(in + (0 .. n - 1), out + (0 .. n));
    requires \forall integer k; 0 <= k < n ==> -1000 <= in[k] <= 1000;
    assigns out[0 .. n];
    ensures out[0] == 0;
    ensures \forall integer k; 0 <= k < n ==> out[k + 1] == out[k] + in[k]; */
void prefix_sums(const int *in, int *out, int n) {
  out[0] = 0;
  /*@ loop invariant 0 <= i <= n;
      loop invariant -1000 * i <= out[i] <= 1000 * i;
      loop invariant \forall integer k; 0 <= k < i ==> out[k + 1] == out[k] + in[k];
      loop assigns i, out[1 .. n];
      loop variant n - i; */
  for (int i = 0; i < n; i++)
    out[i + 1] = out[i] + in[i];
}
