// Reads a line, and prints how many words it has and the length of the longest.
#include <stdio.h>

int main(void) {
  char line[200];
  if (!fgets(line, sizeof line, stdin))
    return 0;
  int words = 0, length = 0, longest = 0;
  for (int i = 0; line[i] != '\0'; i++) {
    if (line[i] == ' ' || line[i] == '\n') {
      length = 0;
    } else {
      if (length == 0)
        words++;
      length++;
      if (length > longest)
        longest = length;
    }
  }
  printf("%d words, longest %d\n", words, longest);
  return 0;
}
