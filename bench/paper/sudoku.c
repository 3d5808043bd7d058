// The algorithm of examples/sudoku.solution.dfy in plain C: the peer of sudoku.djinn. It trusts its input.
#include <stdbool.h>
#include <stdio.h>

enum { CELLS = 81, PEERS = 20, GROUPS = 27, CROSSINGS = 54, ARM = 6, ANY = 511 };

// The digits that each cell may still take, as bits.
typedef struct {
  unsigned digits[CELLS];
} Board;

static unsigned char peers[CELLS][PEERS], groups[GROUPS][9], arms[CROSSINGS][2][ARM];

static bool is_in(int a, int group) {
  return group == a / 9 || group == 9 + a % 9 || group == 18 + a / 27 * 3 + a % 9 / 3;
}

static void list_cells(unsigned char *cells, int inside, int outside) {
  for (int a = 0; a < CELLS; a++)
    if (is_in(a, inside) && !is_in(a, outside))
      *cells++ = (unsigned char)a;
}

static void make_tables(void) {
  for (int a = 0; a < CELLS; a++)
    for (int b = 0, count = 0; b < CELLS; b++)
      if (a != b && (a / 9 == b / 9 || a % 9 == b % 9 || (a / 27 == b / 27 && a % 9 / 3 == b % 9 / 3)))
        peers[a][count++] = (unsigned char)b;
  for (int group = 0; group < GROUPS; group++)
    list_cells(groups[group], group, -1);
  for (int n = 0; n < CROSSINGS; n++) {
    int box = n < 27 ? 18 + n / 9 * 3 + n % 3 : 18 + n % 3 * 3 + (n - 27) / 9;
    list_cells(arms[n][0], n / 3, box);
    list_cells(arms[n][1], box, n / 3);
  }
}

static bool is_open(unsigned digits) {
  return (digits & (digits - 1)) != 0;
}

static unsigned size(unsigned digits) {
  unsigned pairs = digits - (digits >> 1 & 0x55), fours = (pairs & 0x33) + (pairs >> 2 & 0x33);
  return (fours & 0xF) + (fours >> 4) + (digits >> 8);
}

// This and the rules below give false at a contradiction.
static bool keep(Board *board, int a, unsigned allowed) {
  unsigned digits = board->digits[a] &= allowed;
  if (digits == 0 || is_open(digits))
    return digits != 0;
  for (int k = 0; k < PEERS; k++)
    if ((board->digits[peers[a][k]] & digits) && !keep(board, peers[a][k], ~digits))
      return false;
  return true;
}

static bool place_lone_digit(Board *board, const unsigned char *cells, bool *changed) {
  unsigned once = 0, twice = 0, placed = 0;
  for (int k = 0; k < 9; k++) {
    unsigned digits = board->digits[cells[k]];
    twice |= once & digits;
    once |= digits;
    placed |= is_open(digits) ? 0 : digits;
  }
  if (once != ANY)
    return false;
  unsigned lone = ANY & ~(twice | placed);
  for (int k = 0; lone && k < 9; k++) {
    unsigned found = board->digits[cells[k]] & lone;
    if (found) {
      *changed = true;
      return keep(board, cells[k], found & -found);
    }
  }
  return true;
}

static bool confine(Board *board, const unsigned char *cells, unsigned allowed, bool *changed) {
  for (int k = 0; k < ARM; k++)
    if (board->digits[cells[k]] & ~allowed) {
      *changed = true;
      if (!keep(board, cells[k], allowed))
        return false;
    }
  return true;
}

static bool match_arms(Board *board, const unsigned char *line, const unsigned char *box, bool *changed) {
  unsigned in_line = 0, in_box = 0;
  for (int k = 0; k < ARM; k++) {
    in_line |= board->digits[line[k]];
    in_box |= board->digits[box[k]];
  }
  return in_line == in_box ||
         (confine(board, line, in_box, changed) && confine(board, box, in_line, changed));
}

static bool settle(Board *board) {
  for (bool changed = true; changed;) {
    changed = false;
    for (int group = 0; group < GROUPS; group++)
      if (!place_lone_digit(board, groups[group], &changed))
        return false;
    if (changed)
      continue;
    for (int n = 0; n < CROSSINGS; n++)
      if (!match_arms(board, arms[n][0], arms[n][1], &changed))
        return false;
  }
  return true;
}

// -1 if no cell is open.
static int cell_to_guess(const Board *board) {
  int choice = -1;
  unsigned fewest = 10, most = 0;
  for (int a = 0; a < CELLS; a++) {
    unsigned digits = board->digits[a], reach = 0;
    if (!is_open(digits) || size(digits) > fewest)
      continue;
    for (int k = 0; k < PEERS; k++)
      reach += size(board->digits[peers[a][k]] & digits);
    if (size(digits) < fewest || reach > most) {
      choice = a;
      fewest = size(digits);
      most = reach;
    }
  }
  return choice;
}

static bool search(Board board, Board *solution) {
  while (settle(&board)) {
    int a = cell_to_guess(&board);
    if (a < 0) {
      *solution = board;
      return true;
    }
    unsigned guess = board.digits[a] & -board.digits[a];
    Board guessed = board;
    if (keep(&guessed, a, guess) && search(guessed, solution))
      return true;
    if (!keep(&board, a, ~guess))
      break;
  }
  return false;
}

static bool solve(const char *puzzle, Board *best) {
  Board board;
  for (int a = 0; a < CELLS; a++)
    board.digits[a] = ANY;
  for (int a = 0; a < CELLS; a++)
    if (puzzle[a] > '0' && !keep(&board, a, 1U << (puzzle[a] - '1')))
      return false;
  if (!settle(&board) || !search(board, best))
    return false;
  for (int a = 0; a < CELLS; a++) {
    while (board.digits[a] & (best->digits[a] - 1)) {
      Board smaller = board;
      if (!keep(&smaller, a, best->digits[a] - 1) || !search(smaller, best))
        break;
    }
    if (is_open(board.digits[a]))
      keep(&board, a, best->digits[a]);
  }
  return true;
}

int main(void) {
  make_tables();
  char line[2 * CELLS];
  while (fgets(line, sizeof line, stdin)) {
    Board best;
    bool is_solved = solve(line, &best);
    for (int a = 0; is_solved && a < CELLS; a++)
      line[a] = (char)('1' + __builtin_ctz(best.digits[a]));
    line[CELLS] = '\0';
    puts(is_solved ? line : "none");
  }
  return 0;
}
