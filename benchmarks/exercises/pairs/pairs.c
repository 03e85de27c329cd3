// Reads n numbers, and prints the sum of the products of all pairs of them.
#include <stdio.h>

int main(void) {
  int n;
  scanf("%d", &n);
  long long value, before = 0, sum = 0;
  for (int i = 0; i < n; i++) {
    scanf("%lld", &value);
    sum += before * value;
    before += value;
  }
  printf("%lld\n", sum);
  return 0;
}
