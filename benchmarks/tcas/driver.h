/* Where the whole-program methods start: what `main` does between reading and printing.
 * Its contract is their test oracle, so it speaks of the advisory alone, and not of the table. */
#ifndef TCAS_DRIVER_H
#define TCAS_DRIVER_H

#include "contracts.h"

/*@ logic integer right_limit = layer == 0 ? 400 : layer == 1 ? 500 : layer == 2 ? 640 : 740;

    logic integer right_advisory =
      !advice_wanted ? 0 :
      biased_up_sep > down_sep ? (own_alt < other_alt && down_sep < right_limit ? 1 : 0) :
      (own_alt > other_alt && up_sep >= right_limit ? 2 : 0);
*/

/*@ requires 0 <= layer <= 3;
    requires -1000000 <= up_sep <= 1000000;
    ensures \result == right_advisory; */
int fill_and_advise(void) {
  fill_table();
  return advise();
}

#endif
