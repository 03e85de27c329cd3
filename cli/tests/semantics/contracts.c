int counter, other;

//@ ensures \result == x + 1;
int parameter_in_ensures(int x) { x++; return x; } // proved

//@ requires x == 1;
void parameter_in_assert(int x) { x++; /*@ assert x == 2 && \at(x, Pre) == 1; */ } // proved

//@ assigns \nothing;
void same_value_is_a_write(void) { counter = counter; } // failed

//@ assigns a[counter], counter;
void frame_in_pre_state(int *a) { a[counter] = 0; counter++; } // proved

//@ assigns a[counter], counter;
void frame_not_in_post_state(int *a) { counter++; a[counter] = 0; } // failed

/*@ behavior zero: assumes counter == 0; ensures \result == 1;
    behavior one: assumes counter == 1; ensures \result == 2; */
int assumes_in_pre_state(void) { return ++counter; } // proved

/*@ behavior low: assumes x < 0; behavior high: assumes x > 0; complete behaviors; */
void incomplete(int x) {} // failed

/*@ behavior low: assumes x <= 0; behavior high: assumes x >= 0; disjoint behaviors; */
void overlapping(int x) {} // failed

//@ ensures x < 2147483647;
int result_not_assumed_in_range(int x) { return x + 1; } // failed

//@ requires x > 0 && x < 0; ensures \result == 7;
int contradictory(int x) { return 0; } // proved, warns: contradict

/* @ ensures \false; */ // warns: annotation
void ordinary_comment(void) {} // proved

/*@ behavior some: assumes x > 0; assigns counter; */
void partial_frame(int x) { if (x > 0) counter = 1; else other = 1; } // proved

//@ ensures other == \old(other);
void frame_applies(void) { partial_frame(1); } // proved

//@ ensures other == \old(other);
void frame_does_not_apply(void) { partial_frame(0); } // failed

//@ check requires x > 0; ensures \result > 0;
int check_requires_is_not_assumed(int x) { return x; } // failed

//@ admit requires x > 0; ensures \result > 0; // assumes: admitted
int admit_requires(int x) { return x; } // proved
void admit_requires_is_not_checked(void) { admit_requires(0); } // proved

//@ assigns \nothing; check ensures \result == 1;
int checked_promise(void);
//@ ensures \result == 1;
int check_ensures_is_not_assumed(void) { return checked_promise(); } // failed

//@ assigns \nothing; check ensures \false;
void checked_absurdity(void);
//@ ensures \false;
void check_ensures_false_returns(void) { checked_absurdity(); } // failed

//@ ensures \result == 3;
int admitted(int x) { /*@ admit x == 3; */ return x; } // proved, assumes: admitted

//@ ensures \result == 1;
int falls_off_the_end(int x) { if (x) return 1; } // failed

void statement_contract(int x) { // proved
  //@ ensures x == \old(x) + 1; assigns x;
  x++;
}

void statement_frame(int x, int y) { // failed
  //@ assigns x;
  { x++; y++; }
}
