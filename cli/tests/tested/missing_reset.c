// TEST 1 2 3 => 5
// TEST 2 1 1 4 5 => 2 9
// TEST 3 1 2 3 4 5 7 => 3 7 12
#include <stdio.h>

// ADDS sum = 0;
int main(void) {
  int rows, x, sum = 0;
  scanf("%d", &rows);
  while (rows--) {
    for (int i = 0; i < 2; i++) {
      scanf("%d", &x);
      sum += x;
    }
    printf("%d ", sum);
  }
}
