// Writes an arithmetic progression.

#define MAX_TERMS 10000
#define MAX_MAGNITUDE 100000

/*@ requires 0 <= n <= MAX_TERMS && \valid(out + (0 .. n - 1));
    requires \abs(start) <= MAX_MAGNITUDE && \abs(step) <= MAX_MAGNITUDE;
    assigns out[0 .. n - 1];
    ensures \forall integer k; 0 <= k < n ==> out[k] == start + k * step; */
void progression(int *out, int n, int start, int step) {
  int term = start;
  /*@ loop invariant 0 <= i <= n;
      loop invariant term == start + i * step;
      loop invariant \abs(term) <= (i + 1) * MAX_MAGNITUDE;
      loop invariant \forall integer k; 0 <= k < i ==> out[k] == start + k * step;
      loop assigns i, term, out[0 .. n - 1];
      loop variant n - i; */
  for (int i = 0; i < n; i++) {
    out[i] = term;
    term += step;
  }
}
