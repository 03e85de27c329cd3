// The exclusive or of a block of bytes, and a check against a stored value.
#include <stddef.h>

/*@ logic integer parity(unsigned char *data, integer n) = n <= 0 ? 0 : parity(data, n - 1) ^ data[n - 1]; */

/*@ requires \valid_read(data + (0 .. size - 1));
    assigns \nothing;
    ensures \result == parity(data, size); */
unsigned xor_checksum(const unsigned char *data, size_t size) {
  unsigned check = 0u;
  /*@ loop invariant i <= size;
      loop invariant check == parity(data, i);
      loop assigns i, check;
      loop variant size - i; */
  for (size_t i = 0; i < size; i++)
    check ^= data[i];
  return check;
}

/*@ requires size >= 1 && \valid_read(frame + (0 .. size - 1));
    assigns \nothing;
    ensures \result == 0 || \result == 1;
    ensures \result == 1 <==> frame[size - 1] == parity(frame, size - 1); */
int frame_is_intact(const unsigned char *frame, size_t size) {
  size_t payload = size - 1;
  return xor_checksum(frame, payload) == frame[payload];
}
