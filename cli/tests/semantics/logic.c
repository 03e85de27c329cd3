/*@ logic integer sum(int *a, integer n) = n <= 0 ? 0 : sum(a, n - 1) + a[n - 1];
    logic integer factorial(integer n) = n <= 0 ? 1 : n * factorial(n - 1);
    predicate same{A, B}(int *p) = \at(*p, A) == \at(*p, B);
    inductive even(integer n) {
      case zero: even(0);
      case step: \forall integer n; even(n) ==> even(n + 2);
    }
    axiomatic Count {
      logic integer count(int *a, integer n, int v) reads a[0 .. n - 1];
      axiom none: \forall int *a, v, integer n; n <= 0 ==> count(a, n, v) == 0;
      axiom hit: \forall int *a, v, integer n; n > 0 && a[n - 1] == v ==> count(a, n, v) == count(a, n - 1, v) + 1;
      axiom miss: \forall int *a, v, integer n; n > 0 && a[n - 1] != v ==> count(a, n, v) == count(a, n - 1, v);
    }
    axiomatic Opaque {
      predicate good(int *p) reads *p;
      logic integer weight(integer x);
      axiom positive: \forall integer x; weight(x) > 0; // assumes: the axiom `positive`
    }
*/

//@ requires n >= 0; ensures \result == sum(a, n);
int sums(int *a, int n) { // proved
  int s = 0;
  //@ loop invariant 0 <= i <= n && s == sum(a, i);
  for (int i = 0; i < n; i++) s += a[i];
  return s;
}

//@ requires n >= 0; ensures \result == sum(a, n);
int sums_wrongly(int *a, int n) { // failed
  int s = 0;
  //@ loop invariant 0 <= i <= n && s == sum(a, i);
  for (int i = 0; i < n; i++) s += a[0];
  return s;
}

//@ ensures sum(a, 2) == \old(sum(a, 2));
void function_reads_memory(int *a) { a[1] = 0; } // failed

//@ ensures \result == factorial(10);
int unfolds_on_constants(void) { return 3628800; } // proved

//@ requires n == 12; ensures \result == factorial(n);
int unfolds_wrongly(int n) { return 3628800; } // failed

//@ ensures same{Pre, Post}(p);
void two_states(int *p) { ++*p; } // failed

//@ requires even(n); ensures even(\result);
int stays_even(int n) { return n + 4; } // proved

//@ requires even(n); ensures \result != 3;
int turns_odd(int n) { return n + 1; } // failed

//@ requires n >= 0; ensures \result == count(a, n, v);
int counts(int *a, int n, int v) { // proved
  int c = 0;
  //@ loop invariant 0 <= i <= n && c == count(a, i, v);
  for (int i = 0; i < n; i++) if (a[i] == v) c++;
  return c;
}

//@ requires n >= 0; ensures \result == count(a, n, v);
int counts_wrongly(int *a, int n, int v) { // failed
  int c = 0;
  //@ loop invariant 0 <= i <= n && c == count(a, i, v);
  for (int i = 0; i < n; i++) if (a[i] >= v) c++;
  return c;
}

//@ requires good(p); ensures good(p);
void footprint(int *p) { *p = 0; } // failed

//@ ensures weight(x) >= 1;
void uses_an_axiom(int x) {} // proved

//@ ensures weight(x) >= 2;
void goes_beyond_an_axiom(int x) {} // failed

//@ ensures \forall integer x; \let y = x; \exists integer x; x > y;
void shadows(void) {} // proved

//@ ensures \forall boolean b; (b <==> (b && x > 0)) ==> !b;
void boolean_binder(int x) {} // failed

//@ ensures \forall unsigned char c; c < 256;
void binder_has_its_range(void) {} // proved

//@ requires \forall integer i; 0 <= i < n ==> a[2 * i] == 0; requires n > 1; ensures a[1] == 0;
void stride(int *a, int n) {} // failed

/*@ requires n > 100 && \forall integer i; 0 <= i < n ==> a[i] > 0; ensures a[50] > 1; */
void large_counterexample(int *a, int n) {} // failed

//@ ensures \result == \sum(0, 3, \lambda integer i; i * i);
int folds(void) { return 14; } // proved

/*@ axiomatic Steps {
      predicate step{A, B}(int *p) reads \at(*p, A), \at(*p, B);
      predicate steps{A, B}(int *p) reads \at(*p, A), \at(*p, B);
      axiom one{A, B}: \forall int *p, *q; p <= q && step{A, B}(p) ==> steps{A, B}(q);
      axiom chain{A, B, C}: \forall int *p; steps{A, B}(p) && steps{B, C}(p) ==> steps{A, C}(p);
    }
*/
//@ assigns *p; ensures step{Pre, Post}(p);
void take_step(int *p);
//@ ensures steps{Pre, Post}(p);
void chains_states(int *p) { take_step(p); /*@ assert steps{Pre, Here}(p); */ take_step(p); } // proved

//@ lemma cells_are_typed: \forall int *p; *p <= 2147483647; // proved
//@ lemma one_step: \forall int *a; sum(a, 1) == a[0]; // proved

//@ ensures sum(a, 1) == 0;
void lemma_about_cells_proves_no_more(int *a) {} // failed

//@ lemma untrue: \forall int *a; sum(a, 2) == a[0]; // failed

//@ ensures sum(a, 2) == a[0];
void unproved_lemma_is_assumed(int *a) {} // proved

/*@ axiomatic Peak {
      logic integer peak(int *p) reads *p;
      axiom above: \forall int *p; *p <= peak(p) <= 2147483647;
    }
*/
//@ ensures x < 2147483647;
void overflows_only_off_its_path(int *p, int x) { // open
  if (x < 2147483647) { *p = x + 1; /*@ assert peak(p) > x; */ }
}

//@ assigns *p; ensures *p == \old(*p) + 1;
void bump(int *p);
//@ ensures \old(*p) < 2147483647;
void callee_overflows_only_off_its_path(int *p) { // open
  if (*p < 2147483647) { bump(p); /*@ assert peak(p) > \at(*p, Pre); */ }
}

//@ ensures peak(p) > \old(*p) + 1;
void fact_holds_after_arithmetic(int *p) { if (*p < 9) { ++*p; bump(p); } else *p += 2; } // proved
