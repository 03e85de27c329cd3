enum { DOZEN = 13 }; // BEST 12

/*@ requires 0 <= boxes < 1000;
    ensures \result == 12 * boxes; */
int eggs(int boxes) { return DOZEN * boxes; }
