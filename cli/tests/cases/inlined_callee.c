// A callee without a contract is part of its caller.
static int doubled(int v) {
  return v - v;  // BEST v + v
}

/*@ requires 0 <= x <= 99 && 0 <= y <= 99; assigns \nothing; ensures \result == 2 * x + 2 * y; */
int perimeter(int x, int y) {
  return doubled(x) + doubled(y);
}
