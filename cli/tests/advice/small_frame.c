// FIRST frame
// WRITES assigns *balance, withdrawals;
int withdrawals;
/*@ assigns *balance;
    ensures *balance == \old(*balance) - amount; */
void withdraw(long *balance, int amount) {
  *balance -= amount;
  withdrawals++;
}
