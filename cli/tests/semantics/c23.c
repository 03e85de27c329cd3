constexpr int capacity = 8;
static_assert(capacity > 4);
enum small : unsigned char { LOW, HIGH };

//@ ensures \result == (p != nullptr);
[[nodiscard]] bool is_present([[maybe_unused]] int *p) { return p == nullptr ? false : true; } // proved
//@ ensures \result == 9;
int sizes(void) { int a[capacity] = {}; auto n = sizeof(enum small); return capacity + n + a[1]; } // proved
//@ ensures \result == 5;
int falls(int k) { int n = 0b1; switch (k) { default: n++; [[fallthrough]]; case 0: n = 5; } return n; } // proved
[[noreturn]] void give_up(void);
//@ ensures \result > 0;
int checked(int x) { if (x <= 0) give_up(); return x; } // proved

int late_default(void) { return 1; } // proved
#pragma weak late_default
//@ ensures \result == 1;
int weak_by_pragma(void) { return late_default(); } // failed
