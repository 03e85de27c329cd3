/*@ requires 1 <= month <= 12 && month != 2;
    ensures \result == (month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31); */
int days(int month) {
  switch (month) {
  case 4:
  case 6:
  case 7: // BEST 9
  case 11:
    return 30;
  default:
    return 31;
  }
}
