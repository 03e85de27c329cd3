// OPTIONS --rte
/*@ ensures \result == width * height; */
long area(int width, int height) {
  return width * height; // BEST (long)width * height
}
