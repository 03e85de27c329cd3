static const unsigned char ones[8] = {
  0, 1, 1, 2,
  1, 2, 3, 3, // BEST 2
};

/*@ requires x < 8;
    ensures \result == x % 2 + x / 2 % 2 + x / 4; */
int weight(unsigned x) { return ones[x]; }
