// A pointer to the first occurrence of a character in a string, or NULL. The length is a ghost parameter.
#include <stddef.h>

/*@ requires length >= 0 && \valid_read(text + (0 .. length));
    requires text[length] == '\0' && \forall integer k; 0 <= k < length ==> text[k] != '\0';
    assigns \nothing;
    behavior present:
      assumes \exists integer k; 0 <= k < length && text[k] == wanted;
      ensures \exists integer at; 0 <= at < length && \result == text + at && text[at] == wanted &&
                (\forall integer k; 0 <= k < at ==> text[k] != wanted);
    behavior absent:
      assumes \forall integer k; 0 <= k < length ==> text[k] != wanted;
      ensures \result == \null;
    complete behaviors;
    disjoint behaviors; */
const char *string_find(const char *text, char wanted) /*@ ghost (int length) */ {
  /*@ loop invariant 0 <= i <= length;
      loop invariant \forall integer k; 0 <= k < i ==> text[k] != wanted;
      loop assigns i;
      loop variant length - i; */
  for (int i = 0; text[i] != '\0'; i++) {
    if (text[i] == wanted)
      return &text[i];
  }
  return NULL;
}
