double ratio = 0.5;
int parameter(float x) { return 0; } // UNSUPPORTED x: `float`
int global(void) { return ratio > 0; } // UNSUPPORTED ratio: `double`
int literal(int x) { return x * 1.5; } // UNSUPPORTED 1.5: floating-point
int wide(void) { unsigned __int128 big; return 0; } // UNSUPPORTED big: `__int128`
int only_its_size(void) { return sizeof ratio; }

union word { int whole; char bytes[4]; } word;
struct flags { unsigned on : 1; int count; union { int a; long b; }; };
int member(void) { return word.whole; } // UNSUPPORTED whole: `union word`
int bits(struct flags *f) { return f->on; } // UNSUPPORTED f->on: bit-field
int anonymous(struct flags *f) { return f->a; } // UNSUPPORTED a: union
int beside(struct flags *f) { return f->count; }

int (*hook)(int);
int call(void) { return hook(1); } // UNSUPPORTED hook: function pointer
void take(void) { (void)call; } // UNSUPPORTED call: function pointer

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
jmp_buf saved;
void allocate(void) { malloc(1); } // UNSUPPORTED malloc: `malloc`
void release(int *p) { free(p); } // UNSUPPORTED free: `free`
void leap(void) { longjmp(saved, 1); } // UNSUPPORTED longjmp: `longjmp`
int sum(int n, ...) { va_list rest; return n; } // UNSUPPORTED rest: `va_list`

char punned(int *p) { return *(char *)p; } // UNSUPPORTED (char: from `int *` to `char *`
long address(int *p) { return (long)p; } // UNSUPPORTED (long: from `int *` to `long`
int *typed(void *p) { return p; } // UNSUPPORTED p: from `void *` to `int *`
void sink(void *p) {}
void erased(int *p) { sink(p); } // UNSUPPORTED p: to `void *`
int *same(const int *p) { return (int *)p; }

void sized(int n) { int a[n]; } // UNSUPPORTED a: variable-length array
int rows(int n, int m[n][n]) { return m[0][0]; } // UNSUPPORTED m[n]: variable-length array
int decays(int n, int a[n]) { const int k = 2; int b[k]; return a[0]; }

volatile int port;
struct device { volatile int status; };
int poll(void) { return port; } // UNSUPPORTED port: volatile
void bump(void) { port++; } // UNSUPPORTED port: volatile
void copy(struct device *d) { d[0] = d[1]; } // UNSUPPORTED d[1]: volatile

struct __attribute__((packed)) tight { char c; int i; };
#pragma pack(1)
struct tighter { char c; int i; };
void close(int *);
int packed(void) { return sizeof(struct tight); } // UNSUPPORTED sizeof: size of `struct tight`
int pragma(void) { return sizeof(struct tighter); } // UNSUPPORTED sizeof: size of
void scoped(void) { int fd __attribute__((cleanup(close))) = 0; } // UNSUPPORTED fd: __attribute__

void assembly(void) { __asm__ volatile("nop"); } // UNSUPPORTED __asm__: assembly
int block(void) { return ({ 1; }); } // UNSUPPORTED { 1: statement inside
int elvis(int x) { return x ?: 1; } // UNSUPPORTED :: syntax
int fine(void) { __typeof__(1L) x = _Alignof(int); return x; }

int old(a) { return a; }
int caller(void) { return old(1, 2); } // UNSUPPORTED old: 2 arguments

void effect(void);
void f(void) { /*@ ghost effect(); */ } // UNSUPPORTED effect: ghost call

int first; extern int second __attribute__((alias("first"))), third __asm__("first");
int aliased(void) { return second; } // UNSUPPORTED second: alias
int renamed(void) { return third; } // UNSUPPORTED third: alias
int original(void) { return first; }

int ready; __attribute__((constructor)) void start(void) { ready = 1; } // UNSUPPORTED start: before `main`
int main(void) { return ready; }

void expects(int n) { __builtin_expect(1, n++); } // UNSUPPORTED n++: not a constant
int length(int n, int a[n++]) { return n; } // UNSUPPORTED a[: side effect
void buried(int n) { int (**p)[n += 1]; } // UNSUPPORTED [n: side effect
int pure(int n, int a[2 * (n >= 1) + sizeof(int)]) { return n; }

typedef struct { char c; } spaced __attribute__((aligned(16)));
int padded(void) { return sizeof(struct { char c; spaced s; }); } // UNSUPPORTED sizeof: size of

enum level { K = 1 }; struct s { char c; };
int value(void) { /*@ ghost enum { K = 2 }; */ return K; } // UNSUPPORTED K =: hides `K`
int size(void) { /*@ ghost struct s { long l; }; */ return sizeof(struct s); } // UNSUPPORTED s {: hides `s`
