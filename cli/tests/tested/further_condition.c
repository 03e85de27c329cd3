// TEST 2024 2 => 29
// TEST 2024 4 => 30
// TEST 2023 2 => 28
// TEST 2022 6 => 30
// TEST 2040 11 => 30
// TEST 2020 1 => 30
// TEST 2012 2 => 29
#include <stdio.h>

int main(void) {
  int year, month, days;
  scanf("%d %d", &year, &month);
  days = month == 2 ? 28 : 30;
  if (year % 4 == 0) // FIX year % 4 == 0 && month == 2
    days++;
  printf("%d\n", days);
}
