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

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
int Frama_C_interval_split(int low, int high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
int Frama_C_int_interval(int low, int high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
char Frama_C_char_interval(char low, char high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
unsigned char Frama_C_unsigned_char_interval(unsigned char low, unsigned char high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
short Frama_C_short_interval(short low, short high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
unsigned short Frama_C_unsigned_short_interval(unsigned short low, unsigned short high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
unsigned long Frama_C_unsigned_long_interval(unsigned long low, unsigned long high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
long long Frama_C_long_long_interval(long long low, long long high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
unsigned long long Frama_C_unsigned_long_long_interval(unsigned long long low, unsigned long long high);

/*@ requires low <= high; assigns \nothing; ensures low <= \result <= high; */
__SIZE_TYPE__ Frama_C_size_t_interval(__SIZE_TYPE__ low, __SIZE_TYPE__ high);

/*@ requires \is_finite(low) && \is_finite(high) && low <= high; assigns \nothing;
    ensures low <= \result <= high; */
float Frama_C_float_interval(float low, float high);

/*@ requires \is_finite(low) && \is_finite(high) && low <= high; assigns \nothing;
    ensures low <= \result <= high; */
double Frama_C_double_interval(double low, double high);

/*@ assigns \nothing; ensures \result == one || \result == other; */
void *Frama_C_nondet_ptr(void *one, void *other);

/*@ requires \valid((char *)bytes + (0 .. count - 1));
    assigns ((char *)bytes)[0 .. count - 1];
    ensures \initialized((char *)bytes + (0 .. count - 1)); */
void Frama_C_make_unknown(void *bytes, __SIZE_TYPE__ count);

/* Frama-C's own contracts name it. Nothing here reads or writes it. */
extern int Frama_C_entropy_source;
