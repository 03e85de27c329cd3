int cells[4];
const int fixed = 1;

int adds(int x) { return x + 1; } // failed
//@ requires x < 100;
int adds_safely(int x) { return x + 1; } // proved
unsigned wraps(unsigned x) { return x + 1; } // proved
int negates(int x) { return -x; } // failed
int promoted(short x, short y) { return x * y; } // proved
int promoted_unsigned(unsigned short x, unsigned short y) { return x * y; } // failed
void steps(long x) { x--; } // failed

int divides(int x, int y) { return y > 0 ? x / y : 0; } // proved
int by_zero(unsigned x, unsigned y) { return x % y; } // failed
int lowest_by_minus_one(int x, int y) { return y ? x / y : 0; } // failed

unsigned shifts(unsigned x, int n) { return 0 <= n && n < 32 ? x << n : 0; } // proved
unsigned shifts_too_far(unsigned x, int n) { return 0 <= n && n <= 32 ? x >> n : 0; } // failed
int shifts_into_the_sign(void) { return 1 << 31; } // failed
int shifts_a_negative(void) { return -1 << 1; } // failed

int inside(unsigned i) { return cells[i % 4]; } // proved
int outside(unsigned i) { return cells[i % 5]; } // failed
int *just_past(void) { return &cells[4]; } // proved
int row_overrun(void) { int m[2][2] = {{0}}; return m[0][2]; } // failed

int reads(int *p) { return p ? *p : 0; } // failed
//@ requires \valid_read(p);
int reads_valid(int *p) { return *p; } // proved
//@ requires \valid_read(p);
void writes_readable(int *p) { *p = 0; } // failed
//@ requires \valid(p + (0 .. n - 1));
int one_past(int *p, int n) { return p[n]; } // failed
void writes_a_literal(void) { char *s = "a"; *s = 0; } // failed
void writes_a_constant(void) { *(int *)&fixed = 2; } // failed
int out_of_scope(void) { int *p; { int x = 1; p = &x; } return *p; } // failed

int *escape(void) { int x = 1; return &x; } // proved
int after_return(void) { return *escape(); } // failed

int entered;
//@ ensures \result == 0;
int main(void) { if (entered) return 1; entered = 1; return main(); } // failed
