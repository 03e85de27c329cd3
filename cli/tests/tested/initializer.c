// TEST 1 => 1
// TEST 3 => 6
// TEST 5 => 120
#include <stdio.h>

int main(void) {
  int n, product; // FIX product = 1
  scanf("%d", &n);
  for (int i = 2; i <= n; i++)
    product *= i;
  printf("%d\n", product);
}
