// COMMAND annotate
/*@ requires 0 <= rows;
    ensures 2 * \result == rows * (rows + 1); */
int pins(int rows) {
  int all = 0;
  for (int row = 1; row <= rows; row++)
    all += row;
  return all;
}
