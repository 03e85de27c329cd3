// The contract of `advance` should say `assigns issued;`.
int issued;

//@ assigns \nothing; ensures issued == \old(issued) + 1;
void advance(void);

//@ ensures \result == issued;
int next_ticket(void) {
  advance();
  return 0;
}
