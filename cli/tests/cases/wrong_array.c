int lows[8], highs[8];

/*@ requires 0 <= i < 8;
    ensures lows[i] == 0 && highs[i] == 9; */
void reset(int i) {
  lows[i] = 0;
  lows[i] = 9; // BEST highs
}
