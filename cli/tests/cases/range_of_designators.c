static const int ROW[8] = {[0 ... 3] = 1,
                           [4 ... 7] = 3}; // BEST 2
//@ requires 0 <= i < 8; ensures \result == i / 4 + 1;
int row(int i) { return ROW[i]; }
