// Transposes one global matrix into another.

#define ROWS 6
#define COLUMNS 9

int matrix[ROWS][COLUMNS];
int transposed[COLUMNS][ROWS];

/*@ assigns transposed[0 .. COLUMNS - 1][0 .. ROWS - 1];
    ensures \forall integer i, j; 0 <= i < ROWS && 0 <= j < COLUMNS ==> transposed[j][i] == matrix[i][j]; */
void transpose(void) {
  /*@ loop invariant 0 <= row <= ROWS;
      loop invariant \forall integer i, j; 0 <= i < row && 0 <= j < COLUMNS ==> transposed[j][i] == matrix[i][j];
      loop assigns row, transposed[0 .. COLUMNS - 1][0 .. ROWS - 1];
      loop variant ROWS - row; */
  for (int row = 0; row < ROWS; row++) {
    /*@ loop invariant 0 <= column <= COLUMNS;
        loop invariant \forall integer i, j; 0 <= i < row && 0 <= j < COLUMNS ==> transposed[j][i] == matrix[i][j];
        loop invariant \forall integer j; 0 <= j < column ==> transposed[j][row] == matrix[row][j];
        loop assigns column, transposed[0 .. COLUMNS - 1][0 .. ROWS - 1];
        loop variant COLUMNS - column; */
    for (int column = 0; column < COLUMNS; column++)
      transposed[column][row] = matrix[row][column];
  }
}
