// Some value of `base` meets either clause, and none meets both.
int first, second;

/*@ requires 0 <= n <= 50; assigns first, second; ensures first == 2 * n; ensures second == 2 * n - 1; */
void pair(int n) {
  int base = 2 * n;
  first = base;
  second = base;  // LOCATION BEST base - 1
}
