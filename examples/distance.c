// The C half of distance.djinn. `row` has room for b_size + 1 counts.
#include <stdint.h>

static int smaller(int a, int b) {
  return a < b ? a : b;
}

uint8_t edit_distance(const uint8_t *a, uint8_t a_size, const uint8_t *b, uint8_t b_size, uint8_t *row) {
  for (int k = 0; k <= b_size; k++) {
    row[k] = (uint8_t)k;
  }
  for (int i = 0; i < a_size; i++) {
    int diagonal = row[0]++;
    for (int k = 0; k < b_size; k++) {
      int replaced = diagonal + (a[i] != b[k]);
      diagonal = row[k + 1];
      row[k + 1] = (uint8_t)smaller(replaced, 1 + smaller(row[k], diagonal));
    }
  }
  return row[b_size];
}
