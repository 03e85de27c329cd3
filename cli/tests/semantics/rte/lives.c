// Objects and values that are not there.

int length_may_be_negative(int n) { int a[n]; return sizeof a > 0; } // failed
//@ requires 0 < n < 100;
int length_is_positive(int n) { int a[n]; return sizeof a > 0; } // proved
int literal_ends_with_its_branch(int c) { int *p = 0; if (c) p = &(int){1}; else return 0; return *p; } // failed
static int sign_if_positive(int x) { if (x > 0) return 1; } // proved
int uses_no_result(void) { return sign_if_positive(0); } // failed
int uses_a_result(void) { sign_if_positive(0); return sign_if_positive(1); } // proved
//@ assigns \nothing;
int ends_without_a_result(int x) { if (x > 0) return 1; } // failed
extern int table_without_length[];
int reads_an_unknown_length(int i) { return i < 0 ? 0 : table_without_length[i]; } // failed
int says_it_is_unused(void) { int x; (void)x; return 1; } // proved
extern void optional_hook(void) __attribute__((weak));
void calls_what_may_be_absent(void) { optional_hook(); } // failed
void calls_it_if_present(void) { if (optional_hook) optional_hook(); } // proved
void free(void *);
struct owner { int *owned; };
//@ requires \valid(o) && \freeable(o->owned) && \separated(o, o->owned + (..));
void frees_a_member(struct owner *o) { free(o->owned); o->owned = 0; } // proved
