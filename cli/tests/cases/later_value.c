// No expression can know what a later call will return.
/*@ assigns \nothing; ensures 1 <= \result <= 6; */
int roll(void);

int bet, outcome;

/*@ assigns bet, outcome; ensures bet == outcome; */
void play(void) {
  bet = 3;
  outcome = roll();  // LOCATION BEST bet
}
