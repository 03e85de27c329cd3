// Classifies a triangle by the lengths of its sides.

enum shape { IMPOSSIBLE, SCALENE, ISOSCELES, EQUILATERAL };

//@ predicate closes(integer a, integer b, integer c) = a < b + c && b < a + c && c < a + b;

/*@ requires 1 <= a <= 1000000 && 1 <= b <= 1000000 && 1 <= c <= 1000000;
    assigns \nothing;
    behavior impossible:
      assumes !closes(a, b, c);
      ensures \result == IMPOSSIBLE;
    behavior equilateral:
      assumes a == b == c;
      ensures \result == EQUILATERAL;
    behavior isosceles:
      assumes closes(a, b, c) && (a == b || b == c || a == c) && !(a == b == c);
      ensures \result == ISOSCELES;
    behavior scalene:
      assumes closes(a, b, c) && a != b && b != c && a != c;
      ensures \result == SCALENE;
    complete behaviors;
    disjoint behaviors; */
enum shape classify_triangle(int a, int b, int c) {
  int equal_pairs = 0;
  if (a + b <= c || a + c <= b || b + c <= a)
    return IMPOSSIBLE;
  if (a == b)
    equal_pairs++;
  if (b == c)
    equal_pairs++;
  if (a == c)
    equal_pairs++;
  if (equal_pairs == 0)
    return SCALENE;
  return equal_pairs == 1 ? ISOSCELES : EQUILATERAL;
}
