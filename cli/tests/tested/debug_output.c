// TEST 2 3 => 6
// TEST 7 5 => 35
#include <stdio.h>

int main(void) {
  int a, b;
  scanf("%d %d", &a, &b);
  printf("read %d\n", a); // FIX
  int product = a * b;
  printf("got %d and %d\n", a, b); // FIX
  printf("%d\n", product);
}
