// So does a loop that never ends.
/*@ assigns \nothing; */
int busy(void);

int idle;

/*@ assigns idle; ensures idle == 1; */
void settle(void) {
  /*@ loop assigns \nothing; */
  while (busy())  // VACUOUS
    ;
  idle = 0;       // LOCATION BEST 1
}
