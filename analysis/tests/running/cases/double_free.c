#include <stdlib.h>
int main(void) {
  char *p = malloc(1);
  free(p);
  char *q = malloc(1);
  free(p); // error: memory is freed twice // ends: crash
}
