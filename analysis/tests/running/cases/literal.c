int main(void) {
  char *text = "text";
  *text = 'n'; // error: a string literal is written, but is constant // ends: crash
}
