int never_called(void), called(void);
int main(int argc, char **argv) {
  if (argc == 0)
    never_called();
  return called(); // ends: a call of `called`, which has no body, is not supported
}
