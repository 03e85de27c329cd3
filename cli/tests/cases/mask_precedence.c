/*@ ensures \result == 1 - flags / 4 % 2; */
int is_clear(unsigned flags) {
  return flags & 4 == 0; // BEST (flags & 4) == 0
}
