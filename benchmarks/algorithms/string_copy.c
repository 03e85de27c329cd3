// Copies as much of a string as fits, always terminates the copy, and returns its length.
#include <stddef.h>

/*@ requires size >= 1;
    requires \valid(to + (0 .. size - 1)) && \valid_read(from + (0 .. size - 1));
    requires \separated(to + (0 .. size - 1), from + (0 .. size - 1));
    assigns to[0 .. size - 1];
    ensures \result < size && to[\result] == '\0';
    ensures \forall integer k; 0 <= k < \result ==> to[k] == from[k] && from[k] != '\0';
    ensures \result == size - 1 || from[\result] == '\0'; */
size_t string_copy(char *to, const char *from, size_t size) {
  size_t i;
  /*@ loop invariant i < size;
      loop invariant \forall integer k; 0 <= k < i ==> to[k] == from[k] && from[k] != '\0';
      loop assigns i, to[0 .. size - 1];
      loop variant size - i; */
  for (i = 0; i + 1 < size && from[i] != '\0'; i++)
    to[i] = from[i];
  to[i] = '\0';
  return i;
}
