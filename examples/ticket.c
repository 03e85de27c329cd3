// The contract of `advance` lacks `assigns issued;`.
int issued;

//@ ensures issued == \old(issued) + 1;
void advance(void);

//@ ensures \result == issued;
int next_ticket(void) {
  advance();
  return 0;
}
