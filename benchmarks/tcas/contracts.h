/* Contracts for tcas.c, read ahead of it with -include. Each fixes its function's result exactly.
 * They spell numbers out, because a contract that used the macros would inherit the faults in them. */
#ifndef TCAS_CONTRACTS_H
#define TCAS_CONTRACTS_H

extern int separation;
extern int confident;
extern int reports_valid;
extern int own_alt;
extern int own_rate;
extern int other_alt;
extern int layer;
extern int up_sep;
extern int down_sep;
extern int other_intent;
extern int other_kind;
extern int climb_inhibit;

/* No size here: one fault changes it. */
extern int layer_limits[];

/*@ predicate table_filled =
      layer_limits[0] == 400 && layer_limits[1] == 500 && layer_limits[2] == 640 && layer_limits[3] == 740;

    logic integer biased_up_sep = climb_inhibit != 0 ? up_sep + 100 : up_sep;

    logic boolean may_climb =
      (biased_up_sep > down_sep && (own_alt >= other_alt || down_sep < layer_limits[layer])) ||
      (biased_up_sep <= down_sep && own_alt > other_alt && separation >= 300 && up_sep >= layer_limits[layer]);

    logic boolean may_descend =
      (biased_up_sep > down_sep && own_alt < other_alt && separation >= 300 && down_sep >= layer_limits[layer]) ||
      (biased_up_sep <= down_sep && (own_alt <= other_alt || up_sep >= layer_limits[layer]));

    logic boolean advice_wanted =
      confident != 0 && own_rate <= 600 && separation > 600 &&
      (other_kind != 1 || (reports_valid != 0 && other_intent == 0));
*/

/*@ assigns layer_limits[0 .. 3];
    ensures table_filled; */
void fill_table(void);

/*@ requires 0 <= layer <= 3;
    requires table_filled;
    assigns \nothing;
    ensures \result == layer_limits[layer]; */
int limit(void);

/*@ requires -1000000 <= up_sep <= 1000000;
    assigns \nothing;
    ensures \result == biased_up_sep; */
int biased(void);

/*@ assigns \nothing;
    ensures \result == (own_alt < other_alt ? 1 : 0); */
int below(void);

/*@ assigns \nothing;
    ensures \result == (own_alt > other_alt ? 1 : 0); */
int above(void);

/*@ requires 0 <= layer <= 3;
    requires table_filled;
    requires -1000000 <= up_sep <= 1000000;
    assigns \nothing;
    ensures \result == (may_climb ? 1 : 0); */
int climb(void);

/*@ requires 0 <= layer <= 3;
    requires table_filled;
    requires -1000000 <= up_sep <= 1000000;
    assigns \nothing;
    ensures \result == (may_descend ? 1 : 0); */
int descend(void);

/*@ requires 0 <= layer <= 3;
    requires table_filled;
    requires -1000000 <= up_sep <= 1000000;
    assigns \nothing;
    ensures \result == (advice_wanted && may_climb && own_alt < other_alt ? 1 :
                        advice_wanted && may_descend && own_alt > other_alt ? 2 : 0); */
int advise(void);

#endif
