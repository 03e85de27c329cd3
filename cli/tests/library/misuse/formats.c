#include <stdio.h>

int main(void) {
  long long wide = 1LL << 40 | 7;
  double real = 0;
  int numbers[2];
  char *nothing = NULL, word[4], text[8] = "ab";
  printf("%d\n", wide); // error: `%d` prints `int`, but is given `long`
  // prints: 7
  printf("%lld\n", -1); // error: `%lld` prints `long`, but is given `int`
  // prints: 4294967295
  printf("%.1I64d\n", 5); // error: `%.1I` is no conversion
  // prints: %.1I64d
  printf("%-I64d\n", wide); // error: only Microsoft's library reads `I64` as `ll`
  // prints: 7
  printf("%d %.1f\n", 1.5, 2); // error: `%d` prints `int`, but is given `double`
  // prints: 2 1.5
  printf("%d\n"); // error: `%d` has no argument
  // prints: 0
  printf("[%s]\n", nothing); // error: a null pointer is printed as a string
  // prints: [(null)]
  sscanf("1.5", "%f", &real); // error: `%f` stores `float`, but is given `double`
  sscanf("1", "%lld", &numbers[0]); // error: `%lld` stores `long`, but is given `int`
  sscanf("4294967298", "%d", &numbers[1]); // error: too large for `%d`
  sscanf("longer", "%s", word); // error: write past the end of `word`
  sprintf(text, "%s%d", text, numbers[1]); // error: printed into itself
  puts(text);
  // prints: ab2
}
