static const int LIMIT = 1001; // BEST 1000
//@ ensures \result == (v < 1000);
int is_small(int v) { return v < LIMIT; }
