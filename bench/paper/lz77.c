// The compression of examples/lz77.solution.dfy in plain C: the peer of lz77.djinn.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

enum { SLOTS = 65536, FARTHEST = 65535, LONGEST = 255, LARGEST_INPUT = 1 << 28 };

// Places are stored plus one, so that 0 ends a chain.
typedef struct {
  int heads[SLOTS], links[SLOTS];
} Chains;

typedef struct {
  int length, distance;
} Token;

static Chains fives, threes, twos;
static unsigned char data[LARGEST_INPUT];
static int size;

static inline unsigned hash(int at, int key) {
  if (at + key > size)
    return 0;
  const unsigned char *next = data + at;
  unsigned two = next[0] * 256U + next[1];
  if (key == 2)
    return two;
  unsigned three = two * 251 + next[2];
  return (key == 3 ? three : (three * 251 + next[3]) * 251 + next[4]) % SLOTS;
}

static inline void enter(Chains *chains, int key, int at) {
  int *head = &chains->heads[hash(at, key)];
  chains->links[(unsigned)at % SLOTS] = *head;
  *head = at + 1;
}

// The best token of at least `key` bytes, given that none has more than `longest`.
static bool best_copy(const Chains *chains, int key, int at, int longest, Token *token) {
  int limit = size - at < longest ? size - at : longest, oldest = at < FARTHEST ? 0 : at - FARTHEST;
  int length = key - 1;
  for (int p = chains->heads[hash(at, key)] - 1; p >= oldest && length < limit;
       p = chains->links[(unsigned)p % SLOTS] - 1) {
    if (data[p + length] != data[at + length])
      continue;
    int n = 0;
    while (n < limit && data[p + n] == data[at + n])
      n++;
    if (n > length) {
      length = n;
      *token = (Token){n, at - p};
    }
  }
  return length >= key;
}

int main(void) {
  size = (int)fread(data, 1, sizeof data, stdin);
  unsigned char *packed = malloc(2 * (size_t)size + 1), *end = packed;
  if (!packed)
    return 1;
  for (int at = 0; at < size;) {
    Token token = {1, 0};
    bool is_copy = best_copy(&fives, 5, at, LONGEST, &token) || best_copy(&threes, 3, at, 4, &token) ||
                   best_copy(&twos, 2, at, 2, &token);
    *end++ = (unsigned char)token.length;
    if (is_copy)
      *end++ = (unsigned char)(token.distance / 256);
    *end++ = is_copy ? (unsigned char)token.distance : data[at];
    for (int next = at + token.length; at < next; at++) {
      enter(&fives, 5, at);
      enter(&threes, 3, at);
      enter(&twos, 2, at);
    }
  }
  size_t count = (size_t)(end - packed), written = fwrite(packed, 1, count, stdout);
  free(packed);
  return written == count && feof(stdin) ? 0 : 1;
}
