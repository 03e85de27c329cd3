// Quotient and remainder by repeated subtraction.

/*@ requires dividend >= 0 && divisor > 0 && \valid(remainder);
    assigns *remainder;
    ensures dividend == \result * divisor + *remainder;
    ensures 0 <= *remainder < divisor; */
int divide(int dividend, int divisor, int *remainder) {
  int quotient = 0;
  int rest = dividend;
  /*@ loop invariant rest >= 0 && 0 <= quotient <= dividend - rest;
      loop invariant dividend == quotient * divisor + rest;
      loop assigns quotient, rest;
      loop variant rest; */
  while (rest >= divisor) {
    rest -= divisor;
    quotient += 1;
  }
  *remainder = rest;
  return quotient;
}
