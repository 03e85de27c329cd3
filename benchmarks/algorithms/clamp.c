// Limits a value to a closed interval.

/*@ requires low <= high;
    assigns \nothing;
    behavior too_small:
      assumes value < low;
      ensures \result == low;
    behavior inside:
      assumes low <= value <= high;
      ensures \result == value;
    behavior too_large:
      assumes value > high;
      ensures \result == high;
    complete behaviors;
    disjoint behaviors; */
int clamp(int value, int low, int high) {
  if (value < low)
    return low;
  if (value > high)
    return high;
  return value;
}
