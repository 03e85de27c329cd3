// TEST 1 => one
// TEST 2 => two
// TEST 9 => many
#include <stdio.h>

int main(void) {
  int kind;
  scanf("%d", &kind);
  switch (kind) {
  case 1:
    puts("one"); // FIX break;
  case 2:
    puts("two");
    break;
  default:
    puts("many");
  }
}
