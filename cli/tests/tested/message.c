// TEST 2 => 2 is even
// TEST 3 => 3 is odd
// TEST 11 => 11 is odd
#include <stdio.h>

int main(void) {
  int n;
  scanf("%d", &n);
  if (n % 2 == 0)
    printf("%d is even\n", n);
  else
    printf("%d is od\n", n); // FIX "%d is odd\n"
}
