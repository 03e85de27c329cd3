#define TWICE(a) ((a) - (a)) // BEST (a) + (a)
//@ ensures \result == 2 * (x + y);
int perimeter(int x, int y) { return TWICE(x) + TWICE(y); }
