//@ ghost int visits;

//@ ensures \result == (p == 1);
int ghost_after_a_case(int p) { // proved
  int y = 0;
  switch (p) case 1: /*@ ghost visits++; */ y = 1;
  return y;
}

//@ ensures \result == (p != 0);
int ghost_after_two_labels(int p) { // proved
  int y = 0;
  if (p) one: two: /*@ ghost visits++; */ y = 1;
  return y;
}

typedef int extent;

//@ ensures \result == (p != 0);
int hidden_type_after_a_label(int p) { // proved
  int extent = 0;
  if (p) set: extent = 1;
  return extent;
}

//@ check lemma is_no_cast: \forall integer extent; (extent) - 1 < 0; // failed

enum { TOP_BIT = 0x80000000, NO_BITS = -1 };

//@ ensures \result == 1;
int large_enumerator(void) { return TOP_BIT > -1; } // proved

/*@ axiomatic Unlabelled {
      logic integer content(int *p);
      axiom is_content: \forall int *p; content(p) == *p;
    }
    axiomatic Stateless { logic integer address_of(int *p); axiom some: \forall int *p; address_of(p) >= 0; }
*/

//@ ensures content(p) == \old(content(p));
void forgotten_label(int *p) { *p += 1; } // open

//@ ensures content(p) == \old(content(p)) + 1 && address_of(p) == \old(address_of(p));
void inferred_label(int *p) { *p += 1; } // proved
