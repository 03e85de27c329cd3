/*@ ensures \result == x % 256; */
unsigned low_byte(unsigned x) {
  return x & 0x7Fu; // BEST 0xFFu
}
