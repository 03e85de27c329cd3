// The variable that was meant has its address taken nowhere.
/*@ requires \valid(cell); assigns *cell; ensures *cell == 1; */
void raise(int *cell);

/*@ assigns \nothing; ensures \result == 10; */
int flags(void) {
  int tens = 0, ones = 0;
  raise(&ones);  // BEST &tens
  return 10 * tens + ones;
}
