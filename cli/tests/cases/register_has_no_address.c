//@ requires \valid(p); assigns \nothing; ensures \result == *p;
int get(int *p);
//@ ensures \result == a;
int first(register int a, int b) {
  return get(&b); // NEVER &a
}
