// FIRST assertion
// WRITES assert width == 8;
//@ ensures \result == 16;
int perimeter(void) {
  int width = 3 + 5;
  //@ assert width == 9;
  return 2 * width;
}
