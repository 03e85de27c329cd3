// FIRST code
// WARNS does not seem to end
/*@ requires coins >= 0;
    ensures \result == 5 * coins; */
int value(int coins) {
  int cents = 0;
  for (int coin = 0; coin < coins; coin += 0)
    cents += 5;
  return cents;
}
