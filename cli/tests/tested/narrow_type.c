// TEST 2 => 49
// TEST 15 => 4747561509943
// TEST 20 => 79792266297612001
#include <stdio.h>

int main(void) {
  int n, power = 1; // FIX long long
  scanf("%d", &n); // FIX "%lld"
  while (n--)
    power *= 7;
  printf("%d\n", power); // FIX "%lld\n"
}
