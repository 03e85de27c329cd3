//@ ensures \result == low;
double first(double low, double high) {
  return high; // BEST low
}
