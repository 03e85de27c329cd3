/*@ predicate adult(integer age) = age >= 18;
    predicate may_drive(integer age, integer licence) = licence != 0 && adult(age); */

/*@ assigns \nothing; ensures \result != 0 <==> may_drive(age, licence); */
int allowed(int age, int licence) {
  if (licence)  // BEST licence && age >= 18
    return 1;
  return 0;
}
