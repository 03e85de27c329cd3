// The greatest common divisor, by Euclid's algorithm.

/*@ logic integer euclid(integer a, integer b) = b == 0 ? a : euclid(b, a % b); */

/*@ requires a >= 0 && b >= 0;
    assigns \nothing;
    ensures \result == euclid(a, b); */
int gcd(int a, int b) {
  /*@ loop invariant a >= 0 && b >= 0;
      loop invariant euclid(a, b) == euclid(\at(a, Pre), \at(b, Pre));
      loop assigns a, b;
      loop variant b; */
  while (b != 0) {
    int rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}
