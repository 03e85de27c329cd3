// Addition that sticks at the ends of the range instead of overflowing.
#include <limits.h>

/*@ assigns \nothing;
    behavior overflow:
      assumes x + y > INT_MAX;
      ensures \result == INT_MAX;
    behavior underflow:
      assumes x + y < INT_MIN;
      ensures \result == INT_MIN;
    behavior exact:
      assumes INT_MIN <= x + y <= INT_MAX;
      ensures \result == x + y;
    complete behaviors;
    disjoint behaviors; */
int saturating_add(int x, int y) {
  if (y > 0 && x > INT_MAX - y)
    return INT_MAX;
  if (y < 0 && x < INT_MIN - y)
    return INT_MIN;
  return x + y;
}

/*@ assigns \nothing;
    ensures \result == \min(x + y, UINT_MAX); */
unsigned saturating_add_unsigned(unsigned x, unsigned y) {
  unsigned room = UINT_MAX - x;
  return y > room ? UINT_MAX : x + y;
}
