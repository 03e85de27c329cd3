// FIRST auxiliary
// WARNS the local `fuel` does not exist at `Pre`
/*@ requires tank >= 0;
    ensures \result == tank; */
int range(int tank) {
  int fuel = tank, miles = 0;
  /*@ loop invariant fuel >= 0;
      loop invariant miles + fuel == \at(fuel, Pre);
      loop assigns fuel, miles; */
  for (; fuel > 0; fuel--)
    miles++;
  return miles;
}
