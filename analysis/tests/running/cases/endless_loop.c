int main(void) {
  for (;;) {} // ends: steps
}
