// Turns the ASCII letters of a buffer into capitals.

//@ logic integer capital(integer c) = 97 <= c <= 122 ? c - 32 : c;

/*@ assigns \nothing;
    ensures \result == capital(c); */
static char to_capital(char c) {
  if (c >= 'a' && c <= 'z')
    return (char)(c - 'a' + 'A');
  return c;
}

/*@ requires \valid(text + (0 .. length - 1));
    assigns text[0 .. length - 1];
    ensures \forall integer k; 0 <= k < length ==> text[k] == capital(\old(text[k])); */
void upper_case(char *text, unsigned length) {
  /*@ loop invariant i <= length;
      loop invariant \forall integer k; 0 <= k < i ==> text[k] == capital(\at(text[k], Pre));
      loop invariant \forall integer k; i <= k < length ==> text[k] == \at(text[k], Pre);
      loop assigns i, text[0 .. length - 1];
      loop variant length - i; */
  for (unsigned i = 0; i < length; i++)
    text[i] = to_capital(text[i]);
}
