#define LETTER_CENTS 95
#define PARCEL_CENTS 450

/*@ requires 0 < grams <= 30000;
    assigns \nothing;
    ensures grams <= 100 ==> \result == 95;
    ensures grams > 100 ==> \result == 450 + grams / 10; */
int postage(int grams) {
  int cents = LETTER_CENTS;
  if (grams > 100)
    cents = PARCEL_CENTS + grams / 10;
  return cents;
}
