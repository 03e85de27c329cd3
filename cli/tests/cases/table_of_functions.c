static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
static int (*const OPERATIONS[2])(int, int) = {add,
                                               add}; // BEST subtract
//@ requires 0 <= op < 2; ensures \result == (op ? a - b : a + b);
int apply(int op, int a, int b) { return OPERATIONS[op](a, b); }
