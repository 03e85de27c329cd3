/*@ requires 0 <= celsius <= 100;
    ensures 5 * (\result - 32) <= 9 * celsius < 5 * (\result - 31); */
int fahrenheit(int celsius) {
  return celsius * (9 / 5) + 32; // BEST celsius * 9 / 5
}
