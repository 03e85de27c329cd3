//@ requires 0 <= s <= 1; ensures \forall integer h; 0 <= h <= 2 ==> h % -2 > s;
void every_remainder_is_greater(int s) {} // failed

//@ requires 0 <= s <= 1; ensures \exists integer h; 0 <= h <= 2 && h % -2 <= s;
void some_remainder_is_not(int s) {} // proved

//@ requires 0 <= s <= 1 && m == -2; ensures \forall integer h; 0 <= h <= 2 ==> h % m > s;
void divisor_from_the_precondition(int s, int m) {} // failed

//@ requires 0 <= s <= 1; ensures \exists integer h; 0 <= h <= 2 && h / -2 == -s;
void some_quotient_is_negative(int s) {} // proved
