// CAUSE annotation
// OPEN \result
/*@ requires x > -100; assigns \nothing; ensures \result >= 0; */
int magnitude(int x) { return x < 0 ? -x : x; }

/*@ requires -9 <= x <= 9; assigns \nothing; ensures \result <= 9; */
int digit(int x) {
  return magnitude(x);
}
