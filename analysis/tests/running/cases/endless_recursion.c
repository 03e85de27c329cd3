int down(int n) {
  return down(n) + 1; // ends: stack
}
int main(void) { return down(1); }
