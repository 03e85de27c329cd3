static const int INCHES = 13; // BEST 12

/*@ requires 0 <= feet < 1000;
    ensures \result == 12 * feet; */
int inches(int feet) { return INCHES * feet; }
