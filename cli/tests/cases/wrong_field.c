struct span { int first, last, steps; };

/*@ requires \valid(s) && 0 <= s->last < 100 && 0 <= s->steps < 100;
    ensures s->first == \old(s->first) && s->last == \old(s->last) + 1;
    ensures s->steps == \old(s->steps) + 1; */
void extend(struct span *s) {
  s->first = s->last + 1; // BEST last
  s->steps++;
}
