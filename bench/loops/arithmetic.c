// The peer of arithmetic.djinn.
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  long steps = 0, checksum = 0;
  for (long start = 1, end = argc == 2 ? strtol(argv[1], NULL, 10) : 0; start < end; start++) {
    for (long n = start; n > 1; steps++) {
      n = n % 2 == 0 ? n / 2 : 3 * n + 1;
      checksum = (checksum * 31 + n) % 1000000007;
    }
  }
  printf("%ld %ld\n", steps, checksum);
  return 0;
}
