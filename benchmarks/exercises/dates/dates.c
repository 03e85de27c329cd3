// Reads a year, a month and a day, and prints the day's number in its year.
#include <stdio.h>

int is_leap(int year) {
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

int days_in(int year, int month) {
  if (month == 2)
    return 28 + is_leap(year);
  if (month == 4 || month == 6 || month == 9 || month == 11)
    return 30;
  return 31;
}

int main(void) {
  int year, month, day;
  scanf("%d %d %d", &year, &month, &day);
  for (int earlier = 1; earlier < month; earlier++)
    day += days_in(year, earlier);
  printf("%d\n", day);
  return 0;
}
