// TEST 0 => 0
// TEST 1 => 1
// TEST 3 => 14
// TEST 5 => 55
#include <stdio.h>

int main(void) {
  int n, sum = 0;
  scanf("%d", &n);
  for (int i = 1; i < n; i++) // FIX i <= n
    sum += i * i;
  printf("%d\n", sum);
}
