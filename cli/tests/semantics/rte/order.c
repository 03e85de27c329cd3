#include <stdlib.h>

// An operand that ends the program hides the checks of the others only in one order.
int exit_on_zero(int x) { if (!x) exit(1); return 0; } // proved
int divides_first(int x) { return 10 / x + exit_on_zero(x); } // failed
int divides_last(int x) { return exit_on_zero(x) + 10 / x; } // failed
int divides_after(int x) { return exit_on_zero(x), 10 / x; } // proved

//@ requires x != 0; assigns \nothing;
int needs_nonzero(int x);
int first_of(int a, int b) { return a; } // proved
int needs_left(int x) { return first_of(needs_nonzero(x), exit_on_zero(x)); } // failed
int needs_right(int x) { return first_of(exit_on_zero(x), needs_nonzero(x)); } // failed

//@ assigns \nothing; ensures x != 0;
int ensures_nonzero(int x);
int initializes_in_order(int x) { int a[2] = {10 / x, ensures_nonzero(x)}; return a[0]; } // failed

// A prototype writes through the arguments beyond its parameters too.
int scan(const char *, ...);
//@ ensures \result == 1;
int reads_before_scan(void) { int x = 1; int a[2] = {x, scan("", &x)}; return a[0]; } // proved
//@ ensures \result == 1;
int reads_beside_scan(void) { int x = 1; return x + 0 * scan("", &x); } // failed

int bumped;
void jumps_in(int n) { if (n) goto in; /*@ assigns bumped; */ { bumped = 1; in:; } } // unsupported
