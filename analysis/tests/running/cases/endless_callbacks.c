#include <stdlib.h>
int numbers[2];
int compare(const void *a, const void *b) {
  qsort(numbers, 2, sizeof(int), compare); // ends: stack
  return 0;
}
int main(void) { return compare(0, 0); }
