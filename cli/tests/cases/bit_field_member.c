struct control { unsigned on : 1, mode : 3, divider : 4; };
//@ requires \valid_read(c); ensures \result == c->mode;
unsigned mode(const struct control *c) {
  return c->divider; // BEST c->mode
}
