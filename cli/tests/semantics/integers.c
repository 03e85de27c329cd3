//@ ensures \result == 4294967295;
unsigned wraps(void) { unsigned x = 0; return x - 1; } // proved

//@ ensures \result == -56;
int narrows(void) { char c = 100; c += 100; return c; } // proved

//@ ensures \result == 4 + 8 + 8;
int sizes(void) { return sizeof(int) + sizeof(long) + sizeof(char *); } // proved

//@ ensures \result > x;
int mathematical(int x) { return x + 1; } // proved

//@ ensures \result > x;
unsigned not_mathematical(unsigned x) { return x + 1; } // failed

//@ ensures \result == -3 && -7 / 2 == -3 && -7 % 2 == -1 && 7 / -2 == -3;
int truncates(void) { return -7 / 2; } // proved

//@ ensures \result == 0;
int by_zero(int x) { return x / 0; } // failed

//@ ensures \result == 0 && 3 > 2 > 1;
int chains(void) { return 3 > 2 > 1; } // proved

//@ ensures \result == (a < b);
int truth_values(int a, int b) { return a < b ? 2 : 0; } // proved

//@ ensures \result == 0;
int usual_conversions(void) { return -1 < 1u; } // proved

//@ ensures \result == 1;
int boolean(int x) { _Bool b = x; b++; return b; } // proved

//@ ensures \result == a;
unsigned xor_twice(unsigned a, unsigned b) { return a ^ b ^ b; } // proved

//@ ensures \result == (a | b);
unsigned de_morgan(unsigned a, unsigned b) { return ~(~a & ~b); } // proved

//@ ensures \result == (a & (b | c));
int distributes(int a, int b, int c) { return (a & b) | (a & c); } // proved

//@ ensures \result == (a | b);
unsigned xor_is_not_or(unsigned a, unsigned b) { return a ^ b; } // failed

//@ ensures *a == \old(*b) && *b == \old(*a); requires a != b;
void xor_swap(int *a, int *b) { *a ^= *b; *b ^= *a; *a ^= *b; } // proved

//@ requires 0 <= n < 32; ensures ((\result >> n) & 1) == 1;
unsigned set_bit(unsigned x, int n) { return x | (1u << n); } // proved

//@ requires 0 <= n < 32; ensures (\result & (1 << n)) == 0;
unsigned clear_bit(unsigned x, int n) { return x & ~(1u << n); } // proved

//@ requires x != 0; ensures \result < x;
unsigned drop_lowest_bit(unsigned x) { return x & (x - 1); } // proved

//@ ensures \result == (a + b) / 2;
unsigned average(unsigned a, unsigned b) { return (a & b) + ((a ^ b) >> 1); } // proved

//@ ensures \result != 0x12355678;
unsigned wide_witness(unsigned a, unsigned b) { return a & b; } // failed

//@ requires b > 0 && a >= 0; ensures \result == a % b;
int remainder_of(int a, int b) { return a - a / b * b; } // proved

//@ requires b > 0 && a >= 0; ensures \result * b >= a > (\result - 1) * b;
int rounded_up(int a, int b) { return (a + b - 1) / b; } // proved

//@ requires 0 <= a <= b; ensures \result <= b * b;
int squares_grow(int a, int b) { return a * a; } // proved

//@ requires 0 <= r < rows && 0 <= c < columns; ensures 0 <= \result < rows * columns;
int flat_index(int r, int c, int rows, int columns) { return r * columns + c; } // proved

//@ requires n * (n + 1) <= 4294967295; ensures \result == n * (n + 1) / 2;
unsigned product_that_could_wrap(unsigned n) { return n * (n + 1) / 2; } // proved

//@ ensures \result != 91 || a == 1 || b == 1 || a < 0;
int factors(int a, int b) { return a * b; } // failed
