// FIRST code
// OPTIONS --rte
// WRITES if (marks[i] < worst)
// WRITES loop invariant
/*@ requires n >= 1 && \valid_read(marks + (0 .. n - 1));
    assigns \nothing;
    ensures \forall integer k; 0 <= k < n ==> \result <= marks[k];
    ensures \exists integer k; 0 <= k < n && \result == marks[k]; */
int lowest(const int *marks, int n) {
  int worst = marks[0];
  for (int i = 1; i < n; i++)
    if (marks[i] > worst)
      worst = marks[i];
  return worst;
}
