// TEST -4 => 4
// TEST 5 => 5
// TEST 8 => 8
#include <stdio.h>

int main(void) {
  int n;
  scanf("%d", &n);
  if (n < 0); // FIX
    n = -n;
  printf("%d\n", n);
}
