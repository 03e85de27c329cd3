// TEST 4 => 8
// TEST 21 => 42
#include <stdio.h>

int main(void) {
  int n = 0;
  scanf("%d", n); // FIX &n
  printf("%d\n", 2 * n);
}
