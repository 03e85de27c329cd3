// COMMAND annotate --rte
// WRITES /*@ loop invariant 0 <= at <= size;
// WRITES loop invariant \forall integer k; 0 <= k < at ==> bytes[k] < 128;
// WRITES loop assigns at;
// WRITES loop variant size - at; */
/*@ requires 0 <= size && \valid_read(bytes + (0 .. size - 1));
    assigns \nothing;
    ensures 0 <= \result <= size;
    ensures \forall integer k; 0 <= k < \result ==> bytes[k] < 128;
    ensures \result < size ==> bytes[\result] >= 128; */
int ascii_prefix(const unsigned char *bytes, int size) {
  int at = 0;
  while (at < size && bytes[at] < 128)
    at++;
  return at;
}
