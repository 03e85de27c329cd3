//@ assigns \nothing; ensures \result == x + 1;
int successor(int x);
static int doubled(int x) { return 2 * x; } // proved
static int (*const operations[2])(int) = {successor, doubled};
int effects;

//@ requires 0 <= i < 2; assigns \nothing; ensures \result == (i ? 6 : 4);
int from_a_table(int i) { return operations[i](3); } // proved
//@ requires 0 <= i < 2; ensures \result == 4;
int other_entry(int i) { return operations[i](3); } // failed
static int apply(int (*f)(int), int x) { return f(x); } // proved
//@ ensures \result == 10;
int callback(void) { return apply(doubled, 5); } // proved
//@ ensures effects == \old(effects);
void unknown_callee(void (*f)(void)) { f(); } // failed
//@ requires f == successor || f == doubled; requires \valid_function(f); ensures \result >= 2;
int listed(int (*f)(int)) { /*@ calls successor, doubled; */ return f(1); } // proved
int not_listed(int (*f)(int)) { /*@ calls successor; */ return f(1); } // failed

#define LARGER(a, b) ({ __auto_type x_ = (a); __auto_type y_ = (b); x_ > y_ ? x_ : y_; })
//@ ensures \result >= a && \result >= b;
int statement_expression(int a, int b) { return LARGER(a, b); } // proved
//@ ensures effects == \old(effects);
void hidden_write_in_a_loop(int n) { while (n-- > 0) ({ effects++; 0; }); } // failed
//@ ensures \result != 0;
int or_else(int a) { return a ?: 1; } // proved
//@ ensures \result == 5;
int compound_literal(void) { int *p = (int[]){2, 3}; return p[0] + p[1]; } // proved
//@ ensures \result == 2;
int generic(long x) { return _Generic(x, int: 1, long: 2, default: 3); } // proved

volatile int status;
//@ ensures \result == 0;
int reads_twice(void) { int first = status; return first - status; } // failed
//@ ensures \result == 1;
int reads_back(volatile int *p) { *p = 1; return *p; } // failed
//@ ensures 0 <= \result <= 1;
int masks_it(void) { return status & 1; } // proved

//@ requires 1 < n < 100; ensures \result == 4 * n + 3;
int variable_length(int n) { int a[n]; a[0] = 1; a[n - 1] = 2; return sizeof a + a[0] + a[n - 1]; } // proved
//@ requires 1 < n < 100; ensures \result == 1;
int variable_rows(int n) { int m[2][n], (*p)[n] = m; m[1][0] = 1; m[0][1] = 2; return p[1][0]; } // proved
//@ requires 0 < n < 100; ensures \result == 1;
int rows_may_meet(int n, int i) { int a[n]; a[0] = 1; a[i] = 2; return a[0]; } // failed

//@ requires n >= 0; ensures \result == n;
int counts_by_goto(int n) { // proved
  int i = 0;
again:
  //@ assert i <= n;
  if (i < n) { i++; goto again; }
  return i;
}
//@ ensures \result <= 1;
int goto_forgets(int n) { int i = 0; again: i++; if (i < n) goto again; return i; } // failed

int leaves_by_jumps(int n) { // proved
  for (int i = 0; i < 9; i++)
    //@ breaks i == n; continues i < n; returns \result == -1 && i > n;
    { if (i == n) break; if (i < n) continue; while (1) break; return -1; }
  return 0;
}
int breaks_its_word(int n) { while (n) /*@ breaks n == 1; */ { if (n > 0) break; n++; } return n; } // failed
int returns_another(int n) { /*@ returns \result == 0; */ if (n > 0) return n; return 0; } // failed
//@ behavior positive: assumes n > 0;
int for_a_behavior(int n) { /*@ for positive: ensures n > 1; */ n++; return n; } // proved

//@ requires n < 32; ensures \result == 1 << n && \result > 0;
unsigned bit(unsigned n) { return 1u << n; } // proved
//@ requires n < 64; ensures \result <= x;
unsigned long shifted(unsigned long x, unsigned n) { return x >> n; } // proved
//@ requires n < 32; ensures (\result >> n & 1) == 1;
unsigned sets_bit(unsigned x, unsigned n) { return x | 1u << n; } // proved

//@ ensures \result == 21;
int generic_on_function_types(void) { // proved
  return _Generic((int (*)(int))0, int (*)(long): 10, default: 20) + _Generic((int (*)(int))0, int (*)(const int): 1, default: 2);
}
//@ ensures \result == 1;
int sizeof_evaluates_a_variable_row(void) { int n = 2, k = 0; int a[2][n]; (void)sizeof a[k++]; return k; } // proved
struct wide_bits { unsigned long frame : 40; };
unsigned long compilers_differ_on_wide_bits(struct wide_bits b) { return (b.frame | 1) << 12; } // unsupported
//@ ensures \result >= 1;
unsigned long wide_bits_after_a_cast(struct wide_bits b) { return (unsigned long)b.frame + 1; } // proved
struct __attribute__((scalar_storage_order("big-endian"))) network { int value; };
int another_byte_order(void) { struct network n = {1}; return *(char *)&n; } // unsupported
