#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
  char open[3] = "abc", small[4], unset[4], text[8] = "abcdef";
  int lowest = INT_MIN, zero = 0, large = 300;
  size_t length = strlen(open); // error: read past the end of `open`
  length = strlen(unset); // error: `unset[0]` is read before it is set
  strcpy(small, text); // error: write past the end of `small`
  memcpy(text + 1, text, 3); // error: overlap
  length = abs(lowest); // error: the absolute value of -2147483648 overflows
  length = atoi("3000000000"); // error: does not fit
  length = __builtin_clz(zero); // error: zeros of 0
  length = toupper(large); // error: 300 is no character
  fclose(stdin);
  length = getchar(); // error: the stream has been closed

  /* None of these reads further than it may. */
  printf("%d %d %.3s %s\n", strncmp(open, "abc", 3), memchr(open, 'b', 99) != NULL, open, text);
  // prints: 0 1 abc aabcef
}
