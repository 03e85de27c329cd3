// FIRST code
// NEVER requires
/*@ requires least <= most;
    ensures \result == most - least; */
int spread(int least, int most) { return least - most; }
