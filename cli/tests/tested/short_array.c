// TEST 10 => 75
// TEST 9000 => 60750000
#include <stdio.h>

#define MOST 200 // FIX 20000

int squares[MOST];

int main(void) {
  int n;
  scanf("%d", &n);
  for (int i = 0; i <= n; i++)
    squares[i] = i * i;
  printf("%d\n", squares[n] - squares[n / 2]);
}
