//@ axiomatic Absurd { logic integer odd_one(integer x); axiom both: odd_one(0) == 0 && odd_one(0) == 1; }
//@ ensures \result == odd_one(x);
int rests_on_absurd_axioms(int x) { return 0; } // proved, warns: contradict

//@ logic integer above_itself(integer x) = above_itself(x) + 1;
//@ ensures \result == above_itself(x);
int rests_on_a_circular_definition(int x) { return 0; } // proved, warns: contradict

//@ inductive liar(integer x) { case flips: \forall integer x; !liar(x) ==> liar(x); }
//@ ensures liar(x) && \result == 1;
int rests_on_a_negative_case(int x) { return 0; } // unsupported

/*@ logic integer triangle(integer n) = n <= 0 ? 0 : triangle(n - 1) + n;
    lemma by_induction: \forall integer n; triangle(n) >= 0; // proved
    lemma closed_form: \forall integer n; n >= 0 ==> 2 * triangle(n) == n * (n + 1); // proved
    check lemma has_no_base: \forall integer n; triangle(n) > 0; // failed
    check lemma fails_far_out: \forall integer n; triangle(n) < 1000000; // open
*/

/*@ inductive never(int *p) { case impossible: \forall int *p; \valid(p) && p == \null ==> never(p); }
    inductive doubles(integer n, integer r) {
      case none: doubles(0, 0);
      case more: \forall integer n, r; n >= 0 && doubles(n, r) ==> doubles(n + 1, r + 2);
    }
    lemma for_any_result: \forall integer n, r; n >= 0 && doubles(n, r) ==> r == 2 * n; // proved
*/
//@ requires never(p); ensures \false;
void holds_only_by_a_case(int *p) {} // proved, warns: contradict

/*@ inductive path(integer steps, integer length) {
      case still: path(0, 0);
      case joined: \forall integer n, a, b; n > 1 && path(n - 1, a) && path(n - 2, b) ==> path(n, b + a);
    }
*/
//@ requires n > 1 && path(n - 2, y) && path(n - 1, x); ensures path(n, \result);
int matches_a_sum(int n, int x, int y) { return x + y; } // proved

/*@ predicate rises(int *a, integer n) = \forall integer i; 0 <= i < n - 1 ==> a[i] <= a[i + 1];
    predicate sorted(int *a, integer n) = \forall integer i, j; 0 <= i <= j < n ==> a[i] <= a[j];
    lemma neighbours_suffice: \forall int *a, integer n; rises(a, n) ==> sorted(a, n); // proved
*/

//@ inductive either(integer n) { case one_of_two: either(1) || either(2); }
//@ ensures either(2);
void rests_on_a_case_with_two_conclusions(void) {} // unsupported

//@ inductive absurd(integer n) { case zero: absurd(0); case denies: absurd(0) ==> \false; }
//@ ensures absurd(7);
void rests_on_a_case_with_another_conclusion(void) {} // unsupported

/*@ inductive natural(integer n) {
      case first: natural(0);
      case next: \forall integer n; !natural(n) || natural(n + 1);
    }
    check lemma holds_of_the_least_predicate: !natural(-1); // unknown
    check lemma misses_a_member: !natural(2); // failed
*/

struct shade { unsigned char red, green; };
/*@ axiomatic Palette { logic struct shade shade_of(integer n); }
    check lemma fields_have_their_types: shade_of(1).green <= 255; // proved
*/
