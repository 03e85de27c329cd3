//@ ensures \result == ((x >> 8) & 0xff);
unsigned second_byte(unsigned x) {
  return (x & 0xf000) >> 8; // BEST 0xff00
}
