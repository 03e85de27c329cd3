// TEST 1 => 31
// TEST 2 => 28
// TEST 3 => 31
// TEST 4 => 30
// TEST 5 => 31
// TEST 6 => 30
#include <stdio.h>

const int days[] = {31, 28, 31, 31, 31, 30}; // FIX 30

int main(void) {
  int month;
  scanf("%d", &month);
  printf("%d\n", days[month - 1]);
}
