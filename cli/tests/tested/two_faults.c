// TEST 2 + 3 => 5
// TEST 9 + 4 => 13
// TEST 3 * 5 => 15
// TEST 4 * 7 => 28
// TEST 8 / 2 => 4
#include <stdio.h>

int main(void) {
  int a, b;
  char op;
  scanf("%d %c %d", &a, &op, &b);
  if (op == '+')
    printf("%d\n", a - b); // FIX a + b
  if (op == '*')
    printf("%d\n", a * a); // FIX b
  if (op == '/')
    printf("%d\n", a / b);
}
