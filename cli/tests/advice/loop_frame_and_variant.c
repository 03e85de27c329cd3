// FIRST auxiliary
// WARNS this variant grows
// WRITES loop assigns step, height;
// WRITES loop variant steps - step;
/*@ requires steps >= 0;
    ensures \result == 3 * steps; */
int climb(int steps) {
  int height = 0;
  /*@ loop invariant 0 <= step <= steps;
      loop invariant height == 3 * step;
      loop assigns step;
      loop variant step; */
  for (int step = 0; step < steps; step++)
    height += 3;
  return height;
}
