// `spare - spare` is zero only on paper.
/*@ assigns \nothing; ensures \result == 0; */
int nothing(int x) {
  int spare;
  //@ ghost int shadow = 0;
  return x * 1;  // BEST 0 NEVER spare NEVER shadow
}
