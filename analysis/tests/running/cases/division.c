int main(int argc, char **argv) {
  return 1 % (argc - 3); // error: division by zero // ends: crash
}
