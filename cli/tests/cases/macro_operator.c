#define LEAST(a, b) ((a) > (b) ? (a) : (b))

/*@ assigns \nothing; ensures \result <= x && \result <= y && (\result == x || \result == y); */
int least(int x, int y) {
  return LEAST(x, y);  // LOCATION BEST (a) < (b)
}
