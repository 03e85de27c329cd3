// The call's value is of no help, and its argument is.
int total;

/*@ requires 0 <= total <= 100 && -9 <= amount <= 9; assigns total;
    ensures total == \old(total) + amount && \result == 1; */
int deposit(int amount);

/*@ requires 0 <= total <= 100 && 0 <= fee <= 9; assigns total; ensures total == \old(total) - fee; */
void charge(int fee) {
  int done = deposit(fee);  // LOCATION BEST -fee
}
