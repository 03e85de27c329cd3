#include <stdlib.h>
int main(void) {
  char *all = malloc(1ul << 30); // ends: memory
}
