int red, green, blue;

/*@ requires 0 <= grey <= 200; assigns red, green, blue;
    ensures red == grey + 1 && green == grey * 2 && blue == 30; */
void tint(int grey) {
  red = grey - 1;    // LOCATION BEST grey + 1
  green = grey / 2;  // LOCATION BEST grey * 2
  blue = 31;         // LOCATION BEST 30
}
