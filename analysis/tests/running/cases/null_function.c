void (*handler)(void);
int main(void) {
  handler(); // error: call through a null pointer // ends: crash
}
