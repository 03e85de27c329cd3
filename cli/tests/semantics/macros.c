#define LEVEL 1
#pragma push_macro("LEVEL")
#undef LEVEL
#define LEVEL 2
//@ ensures \result == LEVEL && LEVEL == 2;
int pushed_level(void) { return LEVEL; } // proved
#pragma pop_macro("LEVEL")
//@ ensures \result == LEVEL && LEVEL == 1;
int popped_level(void) { return LEVEL; } // proved

#define ONCE(statement) do { statement } while (0)
void assertion_in_an_argument(int x) { // failed
  x = '@';
  ONCE(x++; /*@ assert x == '@'; */ x--;);
}
