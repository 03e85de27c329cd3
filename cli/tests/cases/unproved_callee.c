//@ assigns \nothing; ensures \result == 41;
int claims(void) { __asm__("nop"); return 3; }
//@ ensures \result == 41;
int answer(int x) {
  return x; // NEVER claims
}
