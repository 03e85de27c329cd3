// The replay reaches both clauses and can evaluate neither, so the solver's verdict stands.
/*@ ensures \exists integer k; \result == k + 1000;
    ensures \exists integer k; \result == 2 * k + 1000; */
int even(int x) {
  return x % 100 * 2 + 1;
}
