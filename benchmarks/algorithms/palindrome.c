// Whether a text reads the same in both directions.
#include <stdbool.h>

/*@ requires length >= 0 && \valid_read(text + (0 .. length - 1));
    assigns \nothing;
    ensures \result != 0 <==> \forall integer k; 0 <= k < length ==> text[k] == text[length - 1 - k]; */
bool is_palindrome(const char *text, int length) {
  /*@ loop invariant 0 <= i <= length / 2;
      loop invariant \forall integer k; 0 <= k < i ==> text[k] == text[length - 1 - k];
      loop invariant \forall integer k; length - i <= k < length ==> text[k] == text[length - 1 - k];
      loop assigns i;
      loop variant length - i; */
  for (int i = 0; i < length / 2; i++) {
    if (text[i] != text[length - 1 - i])
      return false;
  }
  return true;
}
