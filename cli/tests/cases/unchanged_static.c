// No run has other values in the table.
// CAUSE undetermined
/*@ requires 0 <= i < 3; ensures \result > 0; */
int days(int i) {
  static int table[3] = {31, 28, 31};
  return table[i];
}
