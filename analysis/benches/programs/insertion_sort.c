#include <stdio.h>
#include <stdlib.h>

static void sort(int *a, int n) {
  for (int i = 1; i < n; i++) {
    int value = a[i], j = i;
    for (; j > 0 && a[j - 1] > value; j--) a[j] = a[j - 1];
    a[j] = value;
  }
}

int main(void) {
  int n = 16000, *a = malloc(n * sizeof *a);
  unsigned seed = 1;
  for (int i = 0; i < n; i++) a[i] = (seed = seed * 1103515245 + 12345) >> 8;
  sort(a, n);
  printf("%d\n", a[n / 2]);
}
