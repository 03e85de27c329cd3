// The return value can make up for the slip too, but changes runs that were right.
/*@ assigns \nothing; ensures \result <= cap; */
int capped(int amount, int cap) {
  int paid = amount;
  if (amount > cap)
    paid = amount;  // LOCATION BEST cap
  return paid;      // LOCATION
}
