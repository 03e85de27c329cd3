/* Exact functions to the bit, whole results to the bit, and the rest to a few digits less. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include "draw.h"

#define EXACT(name, ...) \
  printf(#name " %a %a %La\n", name##f(__VA_ARGS__), name(__VA_ARGS__), name##l(__VA_ARGS__))
#define CLOSE(name, ...) \
  printf(#name " %.11g %.14Lg\n", name(__VA_ARGS__), unsigned_nan(name##l(__VA_ARGS__)))
#define ROUGH(name, x) printf(#name " %.10g\n", name(x))

/* glibc's `logl` gives its NaN another sign than `log` does. */
static long double unsigned_nan(long double x) { return isnan(x) ? NAN : x; }

static void on(long double x, long double y) {
  printf("%La %La\n", x, y);
  EXACT(fabs, x), EXACT(floor, x), EXACT(ceil, x), EXACT(trunc, x), EXACT(round, x), EXACT(rint, x);
  EXACT(sqrt, x), EXACT(fmod, x, y), EXACT(remainder, x, y), EXACT(copysign, x, y), EXACT(logb, x);
  EXACT(fmin, x, y + 0.1), EXACT(fmax, x, y + 0.1), EXACT(fdim, x, y), EXACT(nextafter, x, y), EXACT(ldexp, x, 7);
  int exponent;
  double whole, fraction = frexp(x, &exponent);
  printf("%a %d %lld %ld %a", fraction, exponent, llround(x), lrint(x), modf(x, &whole));
  printf(" %a\n", whole);
  CLOSE(cbrt, x), CLOSE(hypot, x, y), CLOSE(pow, x, y), CLOSE(exp, x), CLOSE(exp2, x), CLOSE(log, x);
  CLOSE(log2, x), CLOSE(sin, x), CLOSE(cos, x), CLOSE(tan, x), CLOSE(atan, x), CLOSE(atan2, x, y);
  CLOSE(log10, x), CLOSE(asin, x), CLOSE(acos, x);
  ROUGH(sinh, x), ROUGH(cosh, x), ROUGH(tanh, x), ROUGH(erf, x), ROUGH(lgamma, x), ROUGH(tgamma, x);
  ROUGH(log1p, x), ROUGH(expm1, x), ROUGH(asinh, x), ROUGH(acosh, x), ROUGH(atanh, x);
}

int main(void) {
  static const double edges[] = {0, -0.0, 1, -1, 0.5, -2.5, INFINITY, -INFINITY};
  for (int i = 0; i < COUNT(edges); i++)
    for (int j = 0; j < COUNT(edges); j++) on(edges[i], edges[j]);
  for (int i = 0; i < CASES / 50; i++) {
    long double x = (below(2001) - 1000.0L) / (below(2) ? 999 : 20);
    on(x, (below(201) - 100.0L) / 8);
  }

  double power = 1;
  for (int i = 0; i <= 18; i++, power *= 10)
    printf("%a %a %a %La %d\n", pow(10, i), log10(power), log(power) / log(10), powl(10, i),
           (int)log10l(power));
  // glibc's cube root of 27 is one bit above 3, and ours is exact.
  for (int i = 1; i <= 30; i++)
    printf("%.15g %a %a %a %La\n", cbrt(i * i * i), log2(1 << i), pow(i, 2), pow(i * i * i, 1.0 / 3), powl(3, i));
  volatile double minus_one = -1;
  printf("%a %La\n", acos(minus_one), acosl(minus_one));
  errno = 0;
  power = sqrt(minus_one);
  printf("%f %d\n", power, errno == EDOM);
  power = exp(-1000 * minus_one);
  printf("%f %d\n", power, errno == ERANGE);
}
