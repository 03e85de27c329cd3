// FIRST code
// NEVER requires
//@ ensures \result >= 0;
int magnitude(int x) {
  if (x < 0)
    return x;
  return x;
}
