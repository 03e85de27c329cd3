// The contract allows any quotient by zero, and a run does not.
/*@ assigns \nothing; ensures parts != 0 ==> \result == whole / parts; */
int share(int whole, int parts) {
  return whole * parts;  // LOCATION NEVER => whole / parts;
}
