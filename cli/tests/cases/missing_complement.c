/*@ ensures (\result & 0xf0) == 0;
    ensures (\result | 0xf0) == (word | 0xf0); */
unsigned clear_field(unsigned word) {
  unsigned field = 0xf0;
  unsigned rest = word & field; // BEST ~field
  return rest;
}
