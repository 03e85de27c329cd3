// The length of a string in a buffer of known size, or the size if it has no terminator.
#include <stddef.h>

/*@ requires \valid_read(text + (0 .. size - 1));
    assigns \nothing;
    ensures \result <= size;
    ensures \forall integer k; 0 <= k < \result ==> text[k] != '\0';
    ensures \result < size ==> text[\result] == '\0'; */
size_t string_length(const char *text, size_t size) {
  size_t length = 0;
  /*@ loop invariant length <= size;
      loop invariant \forall integer k; 0 <= k < length ==> text[k] != '\0';
      loop assigns length;
      loop variant size - length; */
  while (length < size && text[length])
    length++;
  return length;
}
