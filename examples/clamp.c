/*@ requires low <= high;
    ensures low <= \result <= high;
    ensures low <= x <= high ==> \result == x;
    ensures x > high ==> \result == high; */
int clamp(int x, int low, int high) {
  int result = x;
  if (x < low)
    result = low;
  if (x > high)
    result = low;
  return result;
}
