// OPTIONS --rte
int squares[3];  // LOCATION BEST 4

/*@ assigns squares[0 .. 3]; ensures squares[3] == 9; */
void last_square(void) {
  squares[3] = 9;
}
