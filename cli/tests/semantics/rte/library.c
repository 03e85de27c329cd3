// What the library reads and writes has to be there.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void line_too_long(void) { char b[4]; fgets(b, 100, stdin); } // failed
void line_fits(void) { char b[4]; fgets(b, sizeof b, stdin); } // proved
void prints_a_literal(void) { printf("%s %d\n", "text", 1); } // proved
//@ requires valid_read_string(s);
void prints_a_string(const char *s) { fprintf(stderr, "%s", s); } // proved
void prints_what_is_freed(void) { char *p = calloc(2, 1); if (!p) return; free(p); printf("%s", p); } // open
void prints_no_string(void) { char b[2] = {'a', 'b'}, to[64]; snprintf(to, 64, "%s", b); } // open
void prints_a_part(void) { char b[2] = {'a', 'b'}, to[3]; sprintf(to, "%.*s", 2, b); } // proved
void prefix_overflows(void) { char b[4]; sprintf(b, "%#x", 0x12); } // failed
void prefix_fits(void) { char b[5]; sprintf(b, "%#x", 0x12); } // proved
void width_overflows(void) { char b[4]; sprintf(b, "%*d", -4, 1); } // failed
void width_fits(void) { char b[4]; sprintf(b, "%*d", 3, 1); } // proved
void scans_null(void) { int x; char *s = 0; sscanf(s, "%d", &x); } // failed
void scans_too_wide(void) { float x; sscanf("1", "%lf", &x); } // failed
//@ ensures \result == 1;
int failed_scan_writes_nothing(void) { int x = 1; return sscanf("a", "%d", &x) == 1 ? 1 : x; } // proved
//@ ensures \result == 5;
int scans_one_object_twice(void) { int x = 5; return sscanf("1 z", "%d %d", &x, &x) == 1 ? x : 5; } // failed
void appends_a_literal(void) { char b[8] = "x"; strcat(b, "hello"); } // proved
void appends_too_much(void) { char b[6] = "x"; strcat(b, "hello"); } // open
void reports_an_error(void) { errno = 0; printf("%s: %s", "error", strerror(1)); } // proved
void reads_too_many_records(void) { int records[2]; fread(records, sizeof(int), 3, stdin); } // failed
//@ requires 0 <= share <= 100;
void prints_a_small_float(double share) { char b[8]; sprintf(b, "%.2f", share); } // proved
//@ requires \is_NaN(x); ensures \result == 1;
int scans_over_a_nan(double x) { return sscanf("z", "%lf", &x); } // failed
