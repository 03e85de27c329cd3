// Proofs that hold because no run is left, and ghost code that may not end.
int level;
//@ assigns \nothing; ensures level == \old(level) + 1;
void raise_level(void);

//@ ensures \result == 7;
int after_a_contradiction(int x) { // proved
  if (x > 0) {
    raise_level(); // warns: the contract of `raise_level` contradicts
    return 0;
  }
  return 7;
}

//@ requires x > 0; ensures \result == 7;
int after_an_admission(int x) { // proved
  //@ admit x < 0; // warns: no run gets past this clause
  return x;
}

//@ ensures \result == 7;
int after_an_endless_loop(void) { // proved
  int i = 0;
  //@ loop invariant i == 0;
  while (i < 10) // warns: no run gets past this loop
    i *= 2;
  return i;
}

//@ ensures \result <= 0;
int ghost_spins(int n) { // failed
  //@ ghost int spun = 0;
  //@ ghost while (n > 0) spun = 1;
  return n;
}

int ghost_counts(int n) { // proved
  /*@ ghost
    /@ loop invariant i >= 0; loop variant n - i; @/
    for (int i = 0; i < n; i++) {}
  */
  return n;
}

//@ assigns \nothing; ensures n <= 0;
void wait_for(int n) { // proved
  while (n > 0) {}
}

//@ ensures \result <= 0;
int ghost_waits(int n) { // failed
  //@ ghost wait_for(n);
  return n;
}

/*@ ghost
  /@ assigns \nothing; ensures n <= 0; @/
  void circular(int n) { if (n > 0) circular(n); } // failed

  /@ requires n >= 0; decreases n; assigns \nothing; @/
  void descending(int n) { if (n > 0) descending(n - 1); } // proved
*/

//@ ensures \result <= 0;
int by_circular(int n) { // failed
  //@ ghost circular(n);
  return n;
}

//@ requires n >= 0;
void by_descending(int n) { // proved
  //@ ghost descending(n);
}
