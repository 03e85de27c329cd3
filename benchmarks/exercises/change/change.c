// Reads an amount in cents, and prints the fewest coins that make it up.
#include <stdio.h>

const int coins[] = {200, 100, 50, 20, 10, 5, 2, 1};

int main(void) {
  int amount, total = 0;
  scanf("%d", &amount);
  for (int i = 0; i < 8; i++) {
    int count = 0;
    while (amount >= coins[i]) {
      amount -= coins[i];
      count++;
    }
    if (count > 0)
      printf("%d x %d.%02d\n", count, coins[i] / 100, coins[i] % 100);
    total += count;
  }
  printf("%d coins\n", total);
  return 0;
}
