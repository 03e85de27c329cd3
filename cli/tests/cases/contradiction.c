// An argument below zero would make the callee's promise impossible.
/*@ assigns \nothing; ensures 0 <= \result <= top; */
int pick(int top);

int mode;

/*@ assigns mode; ensures mode == 7; */
void start(void) {
  int ignored = pick(3);
  mode = 6;  // LOCATION BEST 7
}
