#include <stdio.h>
int main(void) {
  while (1)
    puts("again"); // ends: output
}
