#define FIVE(step, k) step(k) step(k + 1) step(k + 2) step(k + 3) step(k + 4)
#define TWENTY(step, k) FIVE(step, k) FIVE(step, k + 5) FIVE(step, k + 10) FIVE(step, k + 15)
#define SIXTY(step) TWENTY(step, 0) TWENTY(step, 20) TWENTY(step, 40)

#define COUNT(k) if (a[k] > 0) y++;
//@ ensures x <= \result <= x + 60;
int counts_in_a_row(int *a, int x) { int y = x; SIXTY(COUNT) return y; } // proved

//@ ensures \result < x + 60;
int counts_to_the_end(int *a, int x) { int y = x; SIXTY(COUNT) return y; } // failed

#define ADD(k) if (a[k] > 0) y += x; else y += 1;
//@ requires x >= 0; ensures \result >= \old(y);
int adds_in_a_row(int *a, int x, int y) { SIXTY(ADD) return y; } // proved

#define RAISE(k) if (a[k] > y) y = a[k];
//@ ensures \result >= a[0] && \result >= a[30];
int raises_in_a_row(int *a, int y) { SIXTY(RAISE) return y; } // proved
