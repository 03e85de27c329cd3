// One wrong macro breaks two functions, and one edit mends both.

#define MINUTES_PER_HOUR 100

/*@ requires 0 <= hours < 24 && 0 <= minutes < 60;
    assigns \nothing;
    ensures \result == 60 * hours + minutes; */
int since_midnight(int hours, int minutes) {
  return hours * MINUTES_PER_HOUR + minutes;
}

/*@ assigns \nothing;
    ensures \result != 0 <==> 0 <= minutes < 60; */
int is_minute(int minutes) {
  return minutes >= 0 && minutes < MINUTES_PER_HOUR;
}
