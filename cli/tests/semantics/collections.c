// Lists, sets, algebraic types and abstract types as values.

/*@ logic \list<int> elements{L}(int *a, integer n) = n <= 0 ? \Nil : \Cons(a[0], elements(a + 1, n - 1));
    logic set<integer> digits = (0 .. 9);
    predicate within(set<integer> s, integer low) = \forall integer x; x \in s ==> low <= x;
    type color = Red | Green | Blue;
    type tree = Leaf | Node(tree, integer, tree);
    type unit = Unit;
    type key; */

//@ lemma list_written: \length([| 4, 5, 6 |]) == 3 && \nth([| 4, 5, 6 |], 1) == 5; // proved
//@ lemma list_joined: ([| 1 |] ^ [| 2 |]) == \Cons(1, \Cons(2, \Nil)); // proved
//@ lemma list_unit: \forall \list<integer> l; \concat(l, [||]) == l; // proved
//@ lemma list_repeated: \length([| 1, 2 |] *^ 3) == 6; // proved
//@ lemma list_nested: \forall \list<\list<int>> l; \length(\Cons(\Nil, l)) > 0; // proved
//@ check lemma list_ordered: [| 1, 2 |] == [| 2, 1 |]; // open

//@ lemma set_has: 7 \in digits && !(10 \in digits) && within(\union(digits, {12}), 0); // proved
//@ lemma set_commutes: \forall set<integer> s, t; \inter(s, t) == \inter(t, s); // proved
//@ lemma set_part: \forall set<int> s, t; \subset(s, \union(s, t)); // proved
//@ check lemma set_same: \forall set<integer> s, t; s == t; // open

//@ lemma colors_differ: Red != Green; // proved
//@ lemma colors_cover: \forall color c; c == Red || c == Green || c == Blue; // proved
//@ lemma nodes_differ: \forall tree t, integer x, y; Node(t, x, Leaf) == Node(t, y, Leaf) ==> x == y; // proved
//@ check lemma two_colors: \forall color c; c == Red || c == Green; // open
// That a type has one value must not make all integers one.
//@ check lemma one_unit: (\forall unit u; u == Unit) ==> 0 == 1; // open

/*@ axiomatic keys {
      logic key first_key;
      logic integer rank(key k);
      axiom one_key: \forall key k; k == first_key;
    }
    logic color shade(integer x) = x < 0 ? Red : Green; */
//@ check lemma keys_agree: \forall key k; rank(k) == rank(first_key); // proved
//@ check lemma keys_are_no_integers: rank(first_key) == 0; // open

//@ requires \valid_read(a); ensures \result == \nth(elements(a, 1), 0);
int first_element(int *a) { return a[0]; } // proved

//@ ensures \result != 0 <==> shade(x) == Red;
int is_red(int x) { return x < 0; } // proved
