/* Collision avoidance: advises a pilot to climb, to descend or to do neither.
 * The contracts are in contracts.h, and the seeded faults in faults/. */
#include <stdio.h>
#include <stdlib.h>

#define LEVEL_FLIGHT_RATE 600
#define ALERT_SEPARATION 600
#define MIN_SEPARATION 300
#define CLIMB_BIAS 100

#define ADVISE_NONE 0
#define ADVISE_UP 1
#define ADVISE_DOWN 2

#define KIND_EQUIPPED 1
#define NO_INTENT 0

int separation;
int confident;
int reports_valid;
int own_alt;
int own_rate;
int other_alt;
int layer;
int up_sep;
int down_sep;
int other_intent;
int other_kind;
int climb_inhibit;

int layer_limits[4];

void fill_table(void) {
  layer_limits[0] = 400;
  layer_limits[1] = 500;
  layer_limits[2] = 640;
  layer_limits[3] = 740;
}

int limit(void) {
  return layer_limits[layer];
}

int biased(void) {
  return climb_inhibit ? up_sep + CLIMB_BIAS : up_sep;
}

int below(void) {
  return own_alt < other_alt;
}

int above(void) {
  return own_alt > other_alt;
}

int climb(void) {
  int result;
  int prefer_up = biased() > down_sep;
  if (prefer_up) {
    result = !below() || (below() && !(down_sep >= limit()));
  } else {
    result = above() && separation >= MIN_SEPARATION && up_sep >= limit();
  }
  return result;
}

int descend(void) {
  int result;
  int prefer_up = biased() > down_sep;
  if (prefer_up) {
    result = below() && separation >= MIN_SEPARATION && down_sep >= limit();
  } else {
    result = !above() || (above() && up_sep >= limit());
  }
  return result;
}

int advise(void) {
  int enabled = confident && own_rate <= LEVEL_FLIGHT_RATE && separation > ALERT_SEPARATION;
  int equipped = other_kind == KIND_EQUIPPED;
  int no_intent_known = reports_valid && other_intent == NO_INTENT;
  int advisory = ADVISE_NONE;
  if (enabled && ((equipped && no_intent_known) || !equipped)) {
    int need_up = climb() && below();
    int need_down = descend() && above();
    if (need_up && need_down)
      advisory = ADVISE_NONE;
    else if (need_up)
      advisory = ADVISE_UP;
    else if (need_down)
      advisory = ADVISE_DOWN;
    else
      advisory = ADVISE_NONE;
  }
  return advisory;
}

int main(int argc, char **argv) {
  if (argc != 13) {
    fputs("usage: tcas separation confident reports_valid own_alt own_rate other_alt layer up_sep down_sep other_intent other_kind climb_inhibit\n", stderr);
    return 2;
  }
  separation = atoi(argv[1]);
  confident = atoi(argv[2]);
  reports_valid = atoi(argv[3]);
  own_alt = atoi(argv[4]);
  own_rate = atoi(argv[5]);
  other_alt = atoi(argv[6]);
  layer = atoi(argv[7]);
  up_sep = atoi(argv[8]);
  down_sep = atoi(argv[9]);
  other_intent = atoi(argv[10]);
  other_kind = atoi(argv[11]);
  climb_inhibit = atoi(argv[12]);
  if (layer < 0 || layer > 3 || up_sep < -1000000 || up_sep > 1000000) {
    fputs("tcas: layer must be from 0 to 3, and up_sep within a million of zero\n", stderr);
    return 2;
  }
  fill_table();
  printf("%d\n", advise());
  return 0;
}
