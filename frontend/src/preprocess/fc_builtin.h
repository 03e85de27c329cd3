/* Stands in for Frama-C's __fc_builtin.h: the functions that give an unknown value. */
#pragma once

/*@ assigns \nothing; ensures \result == one || \result == other; */
int Frama_C_nondet(int one, int other);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
int Frama_C_interval(int low, int high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
unsigned Frama_C_unsigned_int_interval(unsigned low, unsigned high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
long Frama_C_long_interval(long low, long high);
