// TEST 75 => 1:15
// TEST 125 => 2:05
// TEST 600 => 10:00
#include <stdio.h>

int main(void) {
  int minutes;
  scanf("%d", &minutes);
  printf("%d:%d\n", minutes / 60, minutes % 60); // FIX "%d:%02d\n"
}
