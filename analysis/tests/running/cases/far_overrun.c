int a[10], b[10];
int main(void) {
  int *p = a;
  p[1 << 30] = 1; // error: write past the end of `a`, which has 40 bytes // ends: crash
}
