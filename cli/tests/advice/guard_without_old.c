// FIRST malformed
// WARNS this condition is read after the call
int credit;
/*@ assigns credit;
    ensures credit > 0 ==> credit == \old(credit) - 1;
    ensures credit <= 0 ==> credit == \old(credit); */
void spend(void) {
  if (credit > 0)
    credit--;
}
