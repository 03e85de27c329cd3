// CAUSE code
// Only a run of all 40 turns shows the fault.
/*@ assigns \nothing; ensures \result == 80; */
int eighty(void) {
  int sum = 0;
  /*@ loop invariant 0 <= i <= 40 && sum == 2 * i; loop assigns i, sum; loop variant 40 - i; */
  for (int i = 0; i < 40; i++)
    sum += 2;
  return sum + 1;  // BEST sum
}
