// COMMAND annotate --rte
// WRITES \initialized(
//@ requires 0 <= which < 8; ensures \result == 3 * which;
int from_table(int which) {
  int table[8];
  for (int i = 0; i < 8; i++)
    table[i] = 3 * i;
  return table[which];
}
