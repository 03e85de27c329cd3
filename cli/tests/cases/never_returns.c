// Always calling `exit` meets the contract, and mends nothing.
#include <stdlib.h>

int ready;

/*@ assigns ready; ensures ready == 1; */
void prepare(int broken) {
  if (broken)  // VACUOUS
    exit(1);
  ready = 2;   // LOCATION BEST 1
}
