// The greatest rise from an earlier price to a later one.

/*@ requires n >= 1 && \valid_read(price + (0 .. n - 1));
    requires \forall integer k; 0 <= k < n ==> price[k] >= 0;
    assigns \nothing;
    ensures \forall integer buy, sell; 0 <= buy <= sell < n ==> price[sell] - price[buy] <= \result;
    ensures \exists integer buy, sell; 0 <= buy <= sell < n && price[sell] - price[buy] == \result; */
int best_gain(const int *price, int n) {
  int cheapest = 0;
  int gain = 0;
  /*@ loop invariant 0 <= cheapest < day <= n;
      loop invariant \forall integer k; 0 <= k < day ==> price[cheapest] <= price[k];
      loop invariant \forall integer buy, sell; 0 <= buy <= sell < day ==> price[sell] - price[buy] <= gain;
      loop invariant \exists integer buy, sell; 0 <= buy <= sell < day && price[sell] - price[buy] == gain;
      loop assigns day, cheapest, gain;
      loop variant n - day; */
  for (int day = 1; day < n; day++) {
    if (price[day] < price[cheapest])
      cheapest = day;
    else if (price[day] - price[cheapest] > gain)
      gain = price[day] - price[cheapest];
  }
  return gain;
}
