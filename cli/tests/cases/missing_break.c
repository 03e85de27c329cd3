enum light { RED, GREEN, AMBER };

/*@ requires now <= AMBER;
    ensures \result == (now == RED ? GREEN : now == GREEN ? AMBER : RED); */
enum light next(enum light now) {
  enum light then = RED;
  switch (now) {
  case RED:
    then = GREEN; // BEST then = GREEN; break;
  case GREEN:
    then = AMBER;
    break;
  }
  return then;
}
