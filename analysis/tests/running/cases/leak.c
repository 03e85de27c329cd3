#include <stdlib.h>
int main(void) {
  while (1)
    malloc(1); // ends: memory
}
