// How many bits of a 32-bit word are set.

/*@ logic integer ones(integer word, integer width) =
      width <= 0 ? 0 : ones(word, width - 1) + (((word >> (width - 1)) & 1) != 0 ? 1 : 0); */

/*@ assigns \nothing;
    ensures \result == ones(word, 32); */
unsigned count_bits(unsigned word) {
  unsigned set = 0;
  /*@ loop invariant set <= bit <= 32;
      loop invariant set == ones(word, bit);
      loop assigns bit, set;
      loop variant 32 - bit; */
  for (unsigned bit = 0; bit < 32; bit++) {
    if ((word >> bit) & 1u)
      set++;
  }
  return set;
}
