double ratio = 0.5;
int parameter(long double x) { return 0; } // UNPROVABLE x: `long double`
int global(void) { return ratio > 0; }
int literal(int x) { return x * 1.5; }
int wide(void) { unsigned __int128 big; return 0; } // UNSUPPORTED big: `__int128`
int only_its_size(void) { return sizeof ratio; }

union word { int whole; char bytes[4]; } word;
struct flags { unsigned on : 1; int count; union { int a; long b; }; };
int member(void) { return word.whole; }
int bits(struct flags *f) { return f->on; }
int anonymous(struct flags *f) { return f->a; }
int beside(struct flags *f) { return f->count; }

int (*hook)(int);
int call(void) { return hook(1); }
void take(void) { (void)call; }

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
jmp_buf saved;
void allocate(void) { malloc(1); }
void release(int *p) { free(p); }
void leap(void) { longjmp(saved, 1); } // UNSUPPORTED longjmp: `longjmp`
int sum(int n, ...) { va_list rest; return n; } // UNPROVABLE rest: `va_list`

char punned(int *p) { return *(char *)p; }
long address(int *p) { return (long)p; }
int *typed(void *p) { return p; }
void sink(void *p) {}
void erased(int *p) { sink(p); }
int *same(const int *p) { return (int *)p; }

void sized(int n) { int a[n]; }
int rows(int n, int m[n][n]) { return m[0][0]; }
int decays(int n, int a[n]) { const int k = 2; int b[k]; return a[0]; }

volatile int port;
struct device { volatile int status; };
int poll(void) { return port; }
void bump(void) { port++; }
void copy(struct device *d) { d[0] = d[1]; }

struct __attribute__((packed)) tight { char c; int i; };
#pragma pack(1)
struct tighter { char c; int i; };
void close(int *);
int packed(void) { return sizeof(struct tight); }
int pragma(void) { return sizeof(struct tighter); }
void scoped(void) { int fd __attribute__((cleanup(close))) = 0; } // UNSUPPORTED fd: __attribute__

void assembly(void) { __asm__ volatile("nop"); } // UNSUPPORTED __asm__: assembly
int block(void) { return ({ 1; }); }
int elvis(int x) { return x ?: 1; }
int fine(void) { __typeof__(1L) x = _Alignof(int); return x; }

int old(a) { return a; }
int caller(void) { return old(1, 2); } // UNPROVABLE old: 2 arguments

void effect(void);
void f(void) { /*@ ghost effect(); */ } // UNSUPPORTED effect: ghost call

int first; extern int second __attribute__((alias("first"))), third __asm__("first");
int aliased(void) { return second; } // UNSUPPORTED second: alias
int renamed(void) { return third; } // UNSUPPORTED third: alias
int original(void) { return first; }

int ready; __attribute__((constructor)) void start(void) { ready = 1; } // UNSUPPORTED start: before `main`
int main(void) { return ready; }

void expects(int n) { __builtin_expect(1, n++); } // UNPROVABLE n++: not a constant
int length(int n, int a[n++]) { return n; } // UNSUPPORTED a[: side effect
void buried(int n) { int (**p)[n += 1]; } // UNPROVABLE [n: side effect
int pure(int n, int a[2 * (n >= 1) + sizeof(int)]) { return n; }

typedef struct { char c; } spaced __attribute__((aligned(16)));
int padded(void) { return sizeof(struct { char c; spaced s; }); } // UNSUPPORTED sizeof: size of

enum level { K = 1 }; struct s { char c; };
int value(void) { /*@ ghost enum { K = 2 }; */ return K; } // UNSUPPORTED K =: hides `K`
int size(void) { /*@ ghost struct s { long l; }; */ return sizeof(struct s); } // UNSUPPORTED s {: hides `s`

int back(int x) { again: if (x--) goto again; return x; }
int into(int x) { goto inside; while (x) { inside: x--; } return x; } // UNPROVABLE goto: into a loop
int across(int x) { while (x) goto next; while (x) { next: x--; } return x; } // UNPROVABLE goto: into a loop
void duff(int x) { switch (x) { do { case 1: x--; } while (x); } } // UNPROVABLE case: into a loop
int within(int x) { while (x) { for (;;) goto out; out: x--; } goto end; end: return x; }

int table[(int)1e3]; enum { HALF = (int)2.5, AFTER, PLAIN = 7 };
int entry(void) { return table[0]; }
int after(void) { return AFTER; }
int plain(void) { return PLAIN; }
int kept(void) { static int n = 1.5; return n; }
int literal(void) { return (int[]){ 1 }[0]; }
int generic(int x) { return _Generic(x, int: 1, default: 0); }
void ranged(void) { int a[4] = { [0 ... 3] = 1 }; }
void vast(void) { char a[1 << 20] = { [0 ... 1 << 19] = 1 }; } // UNSUPPORTED [0: more than
int counted(unsigned x) { return __builtin_popcount(x); } // UNPROVABLE __builtin: `__builtin_popcount`
int unknown(void) { return __builtin_LINE(); } // UNSUPPORTED __builtin: `__builtin_LINE`
void *stepped(void *p) { return p + 1; }
void flipped(void) { union { int i; char c; } pair[1] = { 1 }; }

struct sample { int count; double mean; union { int a; char b; } either; int flag : 1; };
void real(int x) { /*@ assert x > 0.5; */ }
void mean(struct sample s) { /*@ assert s.mean == 0; */ }
void either(struct sample s) { /*@ assert s.either.a == 0; */ }
void flag(struct sample s) { /*@ assert s.flag == 0; */ }
void count(struct sample s) { /*@ assert s.count == sizeof(struct sample); */ }
void misspelt(long double d, int x) { /*@ assert y == 0; */ } // UNSUPPORTED y ==: `y`
