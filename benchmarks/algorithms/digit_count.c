// The number of decimal digits of a non-negative number. Zero has one.

/*@ logic integer digits(integer n) = n < 10 ? 1 : 1 + digits(n / 10); */

/*@ requires n >= 0;
    assigns \nothing;
    ensures \result == digits(n); */
int digit_count(int n) {
  int length = 0;
  /*@ loop invariant n >= 0 && 0 <= length <= \at(n, Pre) - n;
      loop invariant length == 0 || n > 0;
      loop invariant length + digits(n) == digits(\at(n, Pre));
      loop assigns n, length;
      loop variant n; */
  do {
    length++;
    n /= 10;
  } while (n > 0);
  return length;
}
