/*@ requires used <= size;
    ensures \result == (used + more <= size); */
int fits(unsigned long used, unsigned long more, unsigned long size) {
  return used + more <= size; // BEST more <= size - used
}
