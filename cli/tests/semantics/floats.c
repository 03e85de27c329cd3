#include <math.h>

//@ requires !\is_NaN(x); ensures \result >= 0 && \result == \abs(x);
double magnitude(double x) { return x < 0 ? -x : x; } // proved
//@ ensures \result >= 0;
double magnitude_of_nan(double x) { return x < 0 ? -x : x; } // failed
//@ requires low <= high && \is_finite(x); ensures low <= \result <= high;
float clamp(float x, float low, float high) { return x < low ? low : x > high ? high : x; } // proved
//@ ensures \result == 1;
int equals_itself(double x) { return x == x; } // failed
//@ ensures \result == 1;
int zeros_are_equal(void) { return 0.0 == -0.0; } // proved
//@ ensures \result == 0;
int tenths_are_inexact(void) { return 0.1 + 0.2 == 0.3; } // proved
//@ ensures \result == 0.1;
double a_tenth_is_no_double(void) { return 0.1; } // failed
//@ ensures \result == (double)0.1 && \result > 0.1;
double a_rounded_tenth(void) { return 0.1; } // proved
//@ ensures \result != 0 <==> \is_NaN(x);
int classifies(double x) { return isnan(x); } // proved

//@ requires 0 <= x <= 1000; ensures 0 <= \result <= x && \is_finite(\result);
double halves(double x) { return x * 0.5; } // proved
//@ requires 0 <= a <= 100 && 0 <= b <= 100; ensures \abs(\result - (a + b) / 2) <= 1e-12;
double mean(double a, double b) { return (a + b) / 2; } // proved
//@ requires \is_finite(x); ensures \result > x;
float adding_one_may_do_nothing(float x) { return x + 1; } // failed
//@ requires 1 <= a <= 2 && 1 <= b <= 2; ensures \result == a + b;
float sum_is_rounded(float a, float b) { return a + b; } // failed
//@ ensures \result == (float)(a + b);
float rounds_as_stated(float a, float b) { return a + b; } // proved
//@ requires \is_finite(a) && \is_finite(b); ensures \is_finite(\result);
float may_overflow(float a, float b) { return a + b; } // failed
//@ ensures \result == n;
int through_a_double(int n) { return (double)n; } // proved
//@ ensures \result == 16777217;
int through_a_float(void) { int n = 16777217; return (float)n; } // failed
//@ requires 0 <= x < 256; ensures \result == \floor(x);
int truncates(double x) { return x; } // proved
//@ requires x >= 0; ensures \result >= 0;
double root(double x) { return sqrt(fabs(x)); } // proved
//@ ensures \result == 0x3f800000;
unsigned bits_of_one(void) { union { float f; unsigned u; } v = {1}; return v.u; } // proved

/*@ requires n > 0 && \forall integer k; 0 <= k < n ==> \is_finite(a[k]);
    ensures \forall integer k; 0 <= k < n ==> a[k] <= \result; */
double largest(const double *a, int n) { // proved
  double m = a[0];
  //@ loop invariant 1 <= i <= n && \is_finite(m) && \forall integer k; 0 <= k < i ==> a[k] <= m;
  for (int i = 1; i < n; i++)
    if (a[i] > m) m = a[i];
  return m;
}
/*@ lemma midpoint: \forall real x, y; x < y ==> x < (x + y) / 2 < y; */ // proved
long double extended(long double x) { return x + 1; } // unsupported

//@ requires -100 <= c <= 100; ensures \abs(\result - (c * 1.8 + 32)) <= 1e-6;
double a_plain_number_shows_the_wrong_factor(double c) { return c * 1.6 + 32; } // failed
