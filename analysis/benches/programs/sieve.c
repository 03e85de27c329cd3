#include <stdio.h>

static char composite[5000000];

int main(void) {
  long count = 0;
  for (int round = 0; round < 8; round++) {
    for (int i = 0; i < 5000000; i++) composite[i] = 0;
    for (int i = 2; i < 5000000; i++) {
      if (composite[i]) continue;
      count++;
      for (int j = 2 * i; j < 5000000; j += i) composite[j] = 1;
    }
  }
  printf("%ld\n", count);
}
