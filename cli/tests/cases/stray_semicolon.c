/*@ ensures \result == (x > 50 ? 7 : y); */
int capped(int x, int y) {
  if (x > 50); // BEST if (x > 50)
    y = 7;
  return y;
}
