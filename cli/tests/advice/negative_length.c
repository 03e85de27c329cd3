// FIRST precondition
// WRITES requires 0 <= seats;
//@ ensures \result == 2 * seats;
int armrests(int seats) {
  int all = 0;
  for (int seat = 0; seat < seats; seat++)
    all += 2;
  return all;
}
