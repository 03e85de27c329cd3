/*@ requires x <= 15;
    ensures \result == (x & 1) + (x >> 1 & 1) + (x >> 2 & 1) + (x >> 3); */
unsigned bits_in(unsigned x) {
  unsigned pairs = x - ((x >> 1) & 5u);
  return (pairs & 3u) + ((pairs >> 3) & 3u); // BEST 2
}
