// TEST 7 => 1
// TEST 120 => 3
// TEST -4 => 0
#include <stdio.h>

int main(void) {
  int n, digits = 0;
  scanf("%d", &n);
  while (n >= 0) { // FIX n > 0
    digits = (digits + 1) % 100;
    n /= 10;
  }
  printf("%d\n", digits);
}
