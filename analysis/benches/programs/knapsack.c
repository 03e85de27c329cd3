#include <stdio.h>

static long long larger(long long a, long long b) { return a > b ? a : b; }

int main(void) {
  long long best[20001] = {0};
  for (int item = 1; item <= 1500; item++) {
    int weight = item * 37 % 101 + 1, value = item * 91 % 997;
    for (int room = 20000; room >= weight; room--)
      best[room] = larger(best[room], best[room - weight] + value);
  }
  printf("%lld\n", best[20000]);
}
