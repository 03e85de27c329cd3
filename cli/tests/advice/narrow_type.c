// FIRST code
// WRITES   int sum = a + b;
//@ ensures \result == a + b;
int add(unsigned char a, unsigned char b) {
  unsigned char sum = a + b;
  return sum;
}
