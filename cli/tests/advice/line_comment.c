// FIRST auxiliary
// WRITES /*@ loop invariant 0 <= day <= days;
//@ requires days >= 0; ensures \result == 24 * days;
int hours(int days) {
  int all = 0;
  //@ loop invariant 0 <= day <= days;
  for (int day = 0; day < days; day++)
    all += 24;
  return all;
}
