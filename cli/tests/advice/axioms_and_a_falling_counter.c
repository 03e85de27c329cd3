// COMMAND annotate
// WRITES blanks(line, left, width)
/*@ axiomatic Blanks {
      logic integer blanks{L}(char *s, integer from, integer to) reads s[from .. to - 1];
      axiom none{L}: \forall char *s, integer from, to; from >= to ==> blanks(s, from, to) == 0;
      axiom more{L}: \forall char *s, integer from, to;
        from < to ==> blanks(s, from, to) == (s[from] == ' ' ? 1 : 0) + blanks(s, from + 1, to);
    } */
//@ ensures \result == blanks(line, 0, width);
unsigned spaces(char *line, unsigned width) {
  unsigned seen = 0;
  for (unsigned left = width; left > 0; left--)
    if (line[left - 1] == ' ')
      seen++;
  return seen;
}
