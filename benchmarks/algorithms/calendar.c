// Leap years and month lengths in the Gregorian calendar.

//@ predicate leap(integer year) = year % 400 == 0 || (year % 4 == 0 && year % 100 != 0);

/*@ requires year >= 1;
    assigns \nothing;
    behavior leap_year:
      assumes leap(year);
      ensures \result == 1;
    behavior common_year:
      assumes !leap(year);
      ensures \result == 0;
    complete behaviors;
    disjoint behaviors; */
int is_leap_year(int year) {
  if (year % 400 == 0)
    return 1;
  if (year % 100 == 0)
    return 0;
  return year % 4 == 0;
}

/*@ requires year >= 1 && 1 <= month <= 12;
    assigns \nothing;
    behavior long_february:
      assumes month == 2 && leap(year);
      ensures \result == 29;
    behavior short_february:
      assumes month == 2 && !leap(year);
      ensures \result == 28;
    behavior january_to_july:
      assumes month <= 7 && month != 2;
      ensures \result == 30 + month % 2;
    behavior august_to_december:
      assumes month >= 8;
      ensures \result == 31 - month % 2;
    complete behaviors;
    disjoint behaviors; */
int days_in_month(int year, int month) {
  switch (month) {
  case 2:
    return 28 + is_leap_year(year);
  case 4:
  case 6:
  case 9:
  case 11:
    return 30;
  default:
    return 31;
  }
}
