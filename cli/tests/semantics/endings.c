// Code that does not come to its end: ghost code, statements with a contract, and loops of `goto`.
#include <stdlib.h>

/*@ assigns \nothing; ensures n <= 0; */
void insists(int n) { if (n > 0) abort(); } // proved
/*@ assigns \nothing; */
_Noreturn void gives_up(void);
//@ ensures \result == 0;
int ghost_call_that_aborts(int n) { /*@ ghost insists(n); */ return n > 0; } // failed
//@ ensures \result == 0;
int ghost_call_that_never_returns(int n) { /*@ ghost if (n > 0) gives_up(); */ return n > 0; } // failed
/*@ requires \freeable(p); assigns \nothing; frees p; */
void lets_go(int *p);
//@ requires \freeable(p);
void ghost_call_that_frees(int *p) { /*@ ghost lets_go(p); */ } // unsupported

//@ predicate no_larger(integer before, integer after) = after <= before;
void variant_that_stays(int n) { /*@ loop variant n for no_larger; */ while (n > 0) {} } // failed
void variant_by_a_relation(int n) { /*@ loop variant n for no_larger; */ while (n > 0) n--; } // proved, assumes: well-founded

void label_is_passed_last(void) { // proved
  int i = 0;
again: //@ assert 0 <= i < 5;
  i++;
  if (i < 5) goto again;
  //@ assert \at(i, again) == 4;
}

int allowed_global, other_global;
int assigns_holds_at_a_return(int x) { /*@ assigns allowed_global; */ { if (x) { other_global = 1; return 1; } } return 0; } // failed
void terminates_on_a_statement(int x) { /*@ terminates \true; */ { while (x) {} } } // unsupported
void statement_exits(int x) { /*@ exits \exit_status == 2 && x < 0; */ if (x < 0) exit(2); } // proved
void statement_exits_otherwise(int x) { /*@ exits \exit_status == 2; */ if (x < 0) exit(x); } // failed
void statement_may_exit_in_a_callee(int x) { /*@ exits \false; */ insists(x); } // unsupported

int ticks;
/*@ assigns \nothing; ensures ticks == \old(ticks) + 1; exits \false; */
void ticks_without_writing(void);
void callee_that_never_exits(void) { ticks_without_writing(); } // proved, warns: no run gets past
