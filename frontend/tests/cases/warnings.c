/* @ requires x > 0; */ // WARNING /*: ordinary comment
/** @param x Doxygen is no ACSL. */
// @brief Nor is this.
//@{
int f(int x);
//@}

#define LOOP /*@ loop invariant 1; */ while (1) // WARNING /*: inside a directive

int a[1] = { 1, 2 }; // WARNING 2: one too many
