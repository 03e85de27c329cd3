/*@ requires \valid(count) && *count < 100;
    ensures *count == \old(*count) + 1; */
void tally(int *count) {
  *count++; // BEST (*count)++
}
