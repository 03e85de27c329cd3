/*@ ensures \result == (code == 5 ? 7 : 0); */
int score(int code) {
  if (code = 5) // BEST code == 5
    return 7;
  return 0;
}
