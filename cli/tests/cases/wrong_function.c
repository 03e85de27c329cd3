static int up(int x) { return x + 1; }
static int down(int x) { return x - 1; }
//@ requires 0 < x < 99; ensures \result == x + 1;
int next(int x) {
  int (*step)(int) = down; // BEST up
  return step(x);
}
