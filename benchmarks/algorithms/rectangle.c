// Axis-aligned rectangles of nested structs. The low edges belong to a rectangle, the high edges do not.

struct point {
  int x;
  int y;
};

struct rectangle {
  struct point low;
  struct point high;
};

/*@ predicate inside(struct rectangle r, integer x, integer y) =
      r.low.x <= x < r.high.x && r.low.y <= y < r.high.y; */

/*@ requires \valid_read(r);
    assigns \nothing;
    ensures \result == 0 || \result == 1;
    ensures \result == 1 <==> inside(*r, p.x, p.y); */
int contains(const struct rectangle *r, struct point p) {
  if (p.x < r->low.x || p.x >= r->high.x)
    return 0;
  return p.y >= r->low.y && p.y < r->high.y;
}

/*@ assigns \nothing;
    ensures \forall integer x, y; inside(\result, x, y) <==> inside(a, x, y) && inside(b, x, y); */
struct rectangle intersection(struct rectangle a, struct rectangle b) {
  struct rectangle common = a;
  if (b.low.x > common.low.x)
    common.low.x = b.low.x;
  if (b.low.y > common.low.y)
    common.low.y = b.low.y;
  if (b.high.x < common.high.x)
    common.high.x = b.high.x;
  if (b.high.y < common.high.y)
    common.high.y = b.high.y;
  return common;
}
