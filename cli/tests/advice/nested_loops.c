// COMMAND annotate
// WRITES   @ loop assigns y, x, board[0 .. 4][0 .. 6];
int board[5][7];
/*@ assigns board[0 .. 4][0 .. 6];
  @ ensures \forall integer y, x; 0 <= y < 5 && 0 <= x < 7 ==> board[y][x] == y + x;
  @*/
void diagonals(void) {
  int x, y;
  for (y = 0; y < 5; y++)
    for (x = 0; x < 7; x++)
      board[y][x] = y + x;
}
