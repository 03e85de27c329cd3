// The last `return` is a location alone, and yet two small changes explain more.
/*@ requires 0 <= a <= 99 && 0 <= b <= 99; assigns \nothing;
    ensures \result == (a > b ? 3 * a + 7 : 5 * b + 7); */
int score(int a, int b) {
  int part = 3 * a;
  if (a <= b)
    part = 5 + b;   // BEST 5 * b
  return part - 7;  // BEST part + 7
}
