#include <stdio.h>
#include <string.h>

const int weights[3] = {4, 5, 6};
extern const int limit;
int matrix[4][3];
/*@ lemma weights_are_positive: \forall integer i; 0 <= i < 3 ==> weights[i] > 0; */ // proved
//@ axiomatic Limit { axiom limit_is_positive: limit > 0; }
//@ ensures matrix[2][0] > 0;
int lemma_stays_with_its_table(void) { const int *w = weights; return w[0]; } // failed
//@ ensures \result > 0;
int axiom_on_a_constant(void) { return limit; } // proved
//@ ensures \result > 1;
int axiom_says_no_more(void) { const int *p = &limit; return *p; } // failed
const int sparse[6] = {[1 ... 3] = 9};
//@ ensures \result == 9;
int range_of_designators(void) { return sparse[0] + sparse[2] + sparse[4]; } // proved

static int primes[3] = {2, 3, 5}, edited[2] = {1, 1}, lent[2] = {1, 1}, viewed[2] = {1, 1};
//@ requires 0 <= i < 3; ensures \result >= 2;
int never_written(int i) { return primes[i]; } // proved
//@ requires 0 <= i < 2; ensures \result == 8;
int never_written_local(int i) { static int t[2] = {8, 8}; return t[i]; } // proved
void edit(void) { int *p = edited; p[1] = 0; } // proved
//@ ensures \result == 1;
int written_elsewhere(void) { return edited[1]; } // failed
int *lend(void) { return lent; } // proved
//@ ensures \result == 1;
int handed_out(void) { return lent[0]; } // failed
//@ ensures \result == 1;
int only_read_through_a_pointer(void) { const int *p = viewed; return p[1]; } // proved

int apart; // assumes: no pointer in `through_callees`
int reached;
static void put(int v) { apart = v; } // proved
//@ ensures \result == 1;
int through_callees(int *p) { put(1); *p = 2; return apart; } // proved
//@ ensures \result == 1;
int address_taken_elsewhere(int *p) { reached = 1; *p = 2; return reached; } // failed
int *takes_it(void) { return &reached; } // proved
//@ ensures *p == 1;
void signs(int *p, unsigned *q) { *p = 1; *q = 2; } // proved, assumes: no `unsigned int *` in `signs`
//@ ensures *p == 1;
void characters(long *p, char *q) { *p = 1; *q = 2; } // proved, assumes: no `char *` in `characters`

int ticks, gauge;
//@ ensures ticks == \old(ticks) + 1;
void advance_clock(void);
//@ ensures \result == gauge;
int read_gauge(void);
//@ ensures \result == 0;
int promise_is_no_contradiction(void) { advance_clock(); return 1; } // failed
//@ ensures ticks == \old(ticks) + 1 && gauge == \old(gauge) == \result;
int promise_is_kept(void) { advance_clock(); return read_gauge(); } // proved
//@ ensures ticks == \old(ticks);
void promise_in_a_loop(int n) { while (n-- > 0) advance_clock(); } // failed
void fill_all(int *a, int n);
//@ assigns a[0];
void prototype_writes_many(int *a) { fill_all(a, 4); } // failed

//@ assigns out[0 .. 1];
void prints_too_much(char *out, int x) { sprintf(out, "%d", x); } // failed
//@ assigns out[0 .. 11];
void prints_a_number(char *out, int x) { sprintf(out, "%d", x); } // proved
//@ requires 0 <= x < 100; assigns out[0 .. 4]; ensures \result == 4 && out[0] == 'n' && out[4] == 0;
int prints_two_digits(char *out, int x) { return sprintf(out, "n=%02d", x); } // proved
//@ assigns out[0 .. 7];
void prints_within_a_size(char *out, const char *s) { snprintf(out, 8, "%s!", s); } // proved
//@ assigns *n, word[0 .. 7];
void scans(const char *s, int *n, char *word) { sscanf(s, "%d %7s", n, word); } // proved
//@ assigns word[0 .. 7];
void scans_any_length(const char *s, char *word) { sscanf(s, "%s", word); } // open
//@ ensures \result == 1;
int scanning_keeps_neighbours(void) { int a[2] = {1, 1}; scanf("%d", &a[0]); return a[1]; } // proved
//@ ensures \result == 1;
int scanning_writes(void) { int a = 1; scanf("%d", &a); return a; } // failed
int counts_what_it_prints(void) { int n; printf("ab%n", &n); return n; } // unsupported

__attribute__((weak)) int default_rate(void) { return 1; } // proved
__attribute__((weak)) const int default_size = 1;
void optional_hook(void) __attribute__((weak));
//@ ensures \result == 1;
int weak_function(void) { return default_rate(); } // failed
//@ ensures \result == 1;
int weak_constant(void) { return default_size; } // failed
//@ ensures \result == 1;
int weak_may_be_absent(void) { return optional_hook != 0; } // failed

//@ ensures ticks == \old(ticks) + \result && \result > 0;
int skip_ahead(void);
//@ ensures \result == 0;
int promise_with_a_result(void) { skip_ahead(); return 1; } // failed
int visits;
static void visit(void) { visits++; } // proved
void for_each_item(void (*f)(void));
//@ ensures visits == \old(visits);
void prototype_calls_back(void) { for_each_item(visit); } // failed
