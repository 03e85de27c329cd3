// The controller of a lockable door, as a state machine.

typedef enum { OPEN, CLOSED, LOCKED, ALARM } state;
typedef enum { PUSH, PULL, TURN_KEY, RESET } event;

/*@ logic integer next(integer s, integer e) =
      s == OPEN && e == PUSH ? CLOSED :
      s == CLOSED && e == PULL ? OPEN :
      s == CLOSED && e == TURN_KEY ? LOCKED :
      s == LOCKED && e == TURN_KEY ? CLOSED :
      s == LOCKED && (e == PUSH || e == PULL) ? ALARM :
      s == ALARM && e == RESET ? LOCKED : s;

    logic integer after(integer s, event *events, integer n) =
      n <= 0 ? s : next(after(s, events, n - 1), events[n - 1]);
*/

/*@ assigns \nothing;
    ensures \result == next(s, e); */
state door_step(state s, event e) {
  switch (e) {
  case PUSH:
    if (s == OPEN)
      return CLOSED;
    break;
  case PULL:
    if (s == CLOSED)
      return OPEN;
    break;
  case TURN_KEY:
    if (s == CLOSED)
      return LOCKED;
    return s == LOCKED ? CLOSED : s;
  case RESET:
    if (s == ALARM)
      return LOCKED;
    /* fall through */
  default:
    return s;
  }
  // The door was pushed or pulled, and did not move.
  return s == LOCKED ? ALARM : s;
}

/*@ requires n >= 0 && \valid_read(events + (0 .. n - 1));
    assigns \nothing;
    ensures \result == after(start, events, n); */
state door_run(state start, const event *events, int n) {
  state now = start;
  /*@ loop invariant 0 <= i <= n;
      loop invariant now == after(start, events, i);
      loop assigns i, now;
      loop variant n - i; */
  for (int i = 0; i < n; i++)
    now = door_step(now, events[i]);
  return now;
}
