// Under a conversion that wraps, quantifier elimination does not end, and witnesses do.
/*@ assigns \nothing; ensures \result == ('A' <= c <= 'Z' ? c + 32 : c); */
char lower(char c) {
  if (c <= 'Z')                    // LOCATION
    return (char)(c - 'A' + 'a');  // LOCATION
  return c;
}
