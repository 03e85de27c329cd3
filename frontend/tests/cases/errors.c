int f(void) { /* note */ return 1 +; } // ERROR ;: expected expression

#include "missing.h" // ERROR "missing: missing.h

int a; /* never closed // ERROR /*: unterminated

int f(void) { return later; } // ERROR later: not declared
int later;

int f(void) { { int inner; } return inner; } // ERROR inner: not declared

int g(int);
int f(void) { return g(1, 2); } // ERROR g: takes 1 argument, and is given 2

int f(int *p, int *q) { return p * q; } // ERROR p * q: `int *` and `int *`

struct s { int x; };
int f(struct s v) { if (v) return 1; } // ERROR v: found `struct s`

struct s { int x; };
int f(struct s *p) { return p->y; } // ERROR y: no field `y`

int f(int n) { return n(); } // ERROR n: expected a function

void f(const int *p) { *p = 1; } // ERROR *p: `const`

typedef struct { int a[2]; } box;
void f(const box *b) { b->a[0]++; } // ERROR b->: `const`

void f(int x) { (x + 1)++; } // ERROR x + 1: names no object

void g(void);
int f(void) { return g(); } // ERROR g: found `void`

void f(int x) { int x; } // ERROR x: already declared

int f(void) { return 0; }
int f(void) { return 1; } // ERROR f: already defined

int f(int);
long f(int); // ERROR f: `int (int)`

int a[2];
int a[3]; // ERROR a: `int[2]`

int a, b = a; // ERROR a: constant

int a[-1]; // ERROR -1: -1 elements

struct s { struct s self; }; // ERROR self: `struct s`

_Static_assert(sizeof(long) == 4, "ILP32"); // ERROR sizeof: fails

void f(void) { break; } // ERROR break: no loop

void f(void) { goto out; } // ERROR out: no label

void f(int x) { switch (x) { case 1: case 2 - 1:; } } // ERROR case 2: already

//@ ghost int seen;
int f(void) { return seen; } // ERROR seen: only ghost code

void f(int x) { /*@ ghost x = 1; */ } // ERROR x: not ghost

void f(int *p) { /*@ ghost int *q = p; *q = 1; */ } // ERROR *q: not ghost

void f(int *p) { /*@ ghost int \ghost *q = p; */ } // ERROR p: not ghost

void f(void) { /*@ ghost return; */ } // ERROR return: path

void f(void) { for (;;) { /*@ ghost break; */ } } // ERROR break: path

void f(void) { /*@ ghost goto out; */ out:; } // ERROR out; *: ghost code

void f(int x) { /*@ ghost while (x) */ x--; } // ERROR while: not ghost

void f(void) { /*@ ghost int g = ; */ } // ERROR ;: ghost code is not C

int f(int x) { return x /*@ ghost + 1 */; } // ERROR 1: part of an expression

void g(int) /*@ ghost (int) */;
void f(void) { g(1, 2); } // ERROR g: 1 ghost argument

void f(int x) { /*@ loop invariant x > 0; */ x++; } // ERROR /*: no loop

int f(int x) { return /*@ assert x > 0; */ x; } // ERROR /*: whole declaration or statement

/*@ requires \true; */ int v; // ERROR /*: one function

/*@ assert \true; */ // ERROR /*: function's body

#define TWICE(s) s s
void f(int x) { TWICE(/*@ assert x == 0; */ x++;) } // ERROR /*: repeats or drops

#define NEVER(s)
void f(int x) { NEVER(/*@ admit x == 0; */ x++;) } // ERROR /*: repeats or drops

int old(void) { return; }
int f(int x) { return "é漢é"[x] + ; } // ERROR ;: expected expression

//@ ghost int g;
void f(int p, int q) { if (p) if (q) q++; /*@ ghost else g++; */ else p++; } // ERROR else p: ghost `else`

double f(double x) { return x % 2; } // ERROR x %: `double` and `int`

double f(double x) { return y; } // ERROR y: not declared

int *f(double x) { return (int *)x; } // ERROR x: found `double`

void f(int n) { int a[n] = { 1 }; } // ERROR = { 1: cannot have an initializer

struct s { int on : 1; };
int *f(struct s *p) { return &p->on; } // ERROR p->on: no address

int f(int (*g)(int)) { return g(); } // ERROR g(): takes 1 argument
