// Runs the generated functions, and counts the runs that break each clause.
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#define PARAMETERS struct s *p, int *q, int *a, int n, int x, unsigned char k
#define SMALL(v) (-3 <= (v) && (v) <= 3)
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))
#define CHECK(clause, holds) (broken |= (holds) ? 0 : 1ull << (clause))
#define ALL(to, holds) ({ int all = 1; for (int j = 0; j < (to); j++) all &= !!(holds); all; })
#define ANY(to, holds) (!ALL(to, !(holds)))
#define IMPLIES(one, other) (!(one) || (other))
#define OLD(e) ({ struct s *p = &old.s; int *q = &old.q, *a = old.a, g = old.g; (e); })
#define RESULT result

typedef int function(PARAMETERS);
typedef void postcondition(int result, PARAMETERS);
static struct { struct s s; int q, a[3], g; } old;
static unsigned long long broken;

static int draw(int bound) { return rand() % bound; }
static int small(void) { return draw(7) - 3; }

// Gives the clauses that one run breaks.
static unsigned long long run(function *f, postcondition *after, PARAMETERS) {
  old.s = *p, old.q = *q, old.g = g, broken = 0;
  for (int j = 0; j < n; j++) old.a[j] = a[j];
  after(f(p, q, a, n, x, k), p, q, a, n, x, k);
  return broken;
}

// Each object is just as large as the precondition demands, and may be a part of another.
static unsigned long long sample(function *f, postcondition *after) {
  int n = draw(4);
  struct s *p = malloc(sizeof *p);
  int *array = malloc(n * sizeof *array), *cell = malloc(sizeof *cell);
  int *a = n <= 2 && draw(6) == 0 ? p->w : array;
  int *others[] = {cell, cell, &p->v, &p->w[draw(2)], n ? &a[draw(n)] : cell};
  *p = (struct s){small(), {small(), small()}, small()};
  *cell = small(), g = small();
  for (int j = 0; j < n; j++) a[j] = small();
  unsigned long long found = run(f, after, p, others[draw(5)], a, n, small(), draw(2) ? draw(256) : 255);
  free(p), free(array), free(cell);
  return found;
}

// Prints a line of counts, or `unsafe` if a sanitizer ends a run.
static void survey(function *f, postcondition *after, int clauses) {
  int counts[64] = {0}, status;
  fflush(stdout);
  if (fork() == 0) {
    for (int round = 0; round < 400; round++) {
      unsigned long long found = sample(f, after);
      for (int clause = 0; clause < clauses; clause++) counts[clause] += found >> clause & 1;
    }
    for (int clause = 0; clause < clauses; clause++) printf("%d ", counts[clause]);
    fflush(stdout);
    _exit(0);
  }
  wait(&status);
  puts(status ? "unsafe" : "");
}

// Prints the clauses that a counterexample breaks, which is none if it breaks the precondition.
// Its bindings are assignments, and what they leave out is 0. A run that divides by zero has no
// result that could meet a clause, and any other crash is taken for a wrong counterexample.
static void await_replay(void) {
  int status;
  wait(&status);
  if (status) printf("%llu\n", WIFSIGNALED(status) && WTERMSIG(status) == SIGFPE ? ~0ull : 0);
  fflush(stdout);
}

#define REPLAY(f, after, bindings) if (fork()) await_replay(); else { \
  struct s whole[32] = {0}, *p = whole + 16; \
  int cells[64] = {0}, array[64] = {0}, *q = cells + 32, *a = array + 32, n = 0, x = 0, k = 0; \
  g = 0; \
  bindings \
  int admitted = 0 <= n && n <= 3 && SMALL(x) && SMALL(g) && SMALL(*q) && SMALL(p->v) && \
                 SMALL(p->w[0]) && SMALL(p->w[1]) && SMALL(p->c) && ALL(n, SMALL(a[j])); \
  printf("%llu\n", admitted ? run(f, after, p, q, a, n, x, k) : 0); \
  exit(0); \
}

const char *__asan_default_options(void) { return "detect_leaks=0:symbolize=0:quarantine_size_mb=1"; }
