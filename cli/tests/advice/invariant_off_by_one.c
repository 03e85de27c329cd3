// FIRST auxiliary
// WRITES loop invariant within: 1 <= page <= pages + 1;
/*@ requires pages >= 1;
    ensures \result == pages; */
int printed(int pages) {
  int sheets = 0;
  /*@ loop invariant within: 1 <= page <= pages;
      loop invariant sheets == page - 1;
      loop assigns page, sheets; */
  for (int page = 1; page <= pages; page++)
    sheets++;
  return sheets;
}
