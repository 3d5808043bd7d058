// The peer of putchar.djinn.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  for (long i = 0, count = argc == 2 ? strtol(argv[1], NULL, 10) : 0; i < count; i++)
    putchar((int)('a' + i % 26));
  return 0;
}
