// Model-written. Not trusted: djinnc's gate reads it, and Dafny proves it against sudoku.djinn.
//
// A board holds the digits that each cell may still take. Three rules strike digits out without losing a
// solution, and `search` guesses where they stall. It finds some solution, which `solve` then lowers cell by cell.

// ---- Sets of digits, as nine bits. Only this part reasons about bits.

type Digit = d: char | '1' <= d <= '9' witness '1'
type Digits = bv9

function bit(d: char): Digits {
  if d == '1' then 1 else if d == '2' then 2 else if d == '3' then 4 else if d == '4' then 8
  else if d == '5' then 16 else if d == '6' then 32 else if d == '7' then 64 else if d == '8' then 128
  else if d == '9' then 256 else 0
}

opaque function has(m: Digits, d: char): (r: bool)
  ensures r ==> '1' <= d <= '9'
{
  m & bit(d) != 0
}

opaque function just(d: char): (r: Digits)
  requires '1' <= d <= '9'
  ensures forall e :: has(r, e) <==> e == d
{
  reveal has;
  bit(d)
}

opaque function below(d: char): (r: Digits)
  requires '1' <= d <= '9'
  ensures forall e :: has(r, e) <==> '1' <= e < d
{
  reveal has;
  bit(d) - 1
}

opaque function both(m: Digits, n: Digits): (r: Digits)
  ensures forall d {:trigger has(r, d)} {:trigger has(m, d)} :: has(r, d) <==> has(m, d) && has(n, d)
{
  reveal has;
  m & n
}

opaque function either(m: Digits, n: Digits): (r: Digits)
  ensures forall d {:trigger has(r, d)} :: has(r, d) <==> has(m, d) || has(n, d)
{
  reveal has;
  m | n
}

opaque function all_but(m: Digits): (r: Digits)
  ensures forall d {:trigger has(r, d)} :: has(r, d) <==> '1' <= d <= '9' && !has(m, d)
{
  reveal has;
  !m
}

opaque function lowest(m: Digits): Digit {
  if m & 1 != 0 then '1' else if m & 2 != 0 then '2' else if m & 4 != 0 then '3' else if m & 8 != 0 then '4'
  else if m & 16 != 0 then '5' else if m & 32 != 0 then '6' else if m & 64 != 0 then '7'
  else if m & 128 != 0 then '8' else '9'
}

opaque function is_empty(m: Digits): (r: bool)
  ensures if r then forall d :: !has(m, d) else has(m, lowest(m))
{
  reveal has, lowest;
  m == 0
}

opaque function but_lowest(m: Digits): (r: Digits)
  ensures forall d {:trigger has(r, d)} {:trigger has(m, d)} :: has(r, d) <==> has(m, d) && d != lowest(m)
  ensures !is_empty(r) ==> has(m, lowest(m))
{
  reveal has, lowest, is_empty;
  m & (m - 1)
}

predicate is_open(m: Digits) {
  !is_empty(but_lowest(m))
}

// ---- Cells and their groups: rows are 0 to 8, columns 9 to 17, and boxes 18 to 26.

type Cell = a: byte | a < 81
type Group = u: int | 0 <= u < 27

opaque predicate is_in(a: Cell, u: Group) {
  var a := a as int;
  u == a / 9 || u == 9 + a % 9 || u == 18 + a / 27 * 3 + a % 9 / 3
}

opaque predicate are_peers(a: Cell, b: Cell) {
  sees'value(a as int, b as int)
}

opaque function is_valid(g: string): (r: bool)
  ensures r ==> |g| == 81
{
  obeys_rules'value(g)
}

lemma rules_by_cell(g: string)
  requires |g| == 81
  ensures is_valid(g) <==> && (forall a: Cell :: '1' <= g[a] <= '9')
                           && (forall a: Cell, b: Cell | are_peers(a, b) :: g[a] != g[b])
{
  hide sees, sees_spec, obeys_rules;
  reveal is_valid, are_peers;
  if (forall a: Cell :: '1' <= g[a] <= '9') && (forall a: Cell, b: Cell | are_peers(a, b) :: g[a] != g[b]) {
    forall a | 0 <= a < 81 ensures is_filled'value(g[a]) { assert '1' <= g[a as Cell] <= '9'; }
    forall a, b | 0 <= a < 81 && 0 <= b < 81 && sees'value(a, b) ensures g[a] != g[b] {
      assert are_peers(a as Cell, b as Cell);
    }
  }
}

lemma group_holds_peers(a: Cell, b: Cell, u: Group)
  requires a != b && is_in(a, u) && is_in(b, u)
  ensures are_peers(a, b)
{
  reveal is_in, are_peers;
}

opaque ghost function rank(a: Cell, u: Group): int {
  var a := a as int;
  if u < 9 then a % 9 else if u < 18 then a / 9 else a % 27 / 9 * 3 + a % 3
}

opaque ghost function member(u: Group, k: int): (a: Cell)
  requires 0 <= k < 9
  ensures is_in(a, u) && k == rank(a, u)
{
  reveal is_in, rank;
  var box := u - 18;
  (if u < 9 then u * 9 + k
   else if u < 18 then k * 9 + u - 9
   else box / 3 * 27 + box % 3 * 3 + k / 3 * 9 + k % 3) as Cell
}

lemma fills_nine(digits: seq<char>, d: Digit)
  requires |digits| == 9 && forall k | 0 <= k < 9 :: '1' <= digits[k] <= '9'
  requires forall j, k | 0 <= j < k < 9 :: digits[j] != digits[k]
  ensures d in digits
{
  var unused := {'1', '2', '3', '4', '5', '6', '7', '8', '9'};
  for k := 0 to 9
    invariant |unused| == 9 - k && (d in unused || d in digits)
    invariant forall j | k <= j < 9 :: digits[j] in unused
  {
    unused := unused - {digits[k]};
  }
}

lemma place_of(g: string, u: Group, d: char) returns (a: Cell)
  requires is_valid(g) && '1' <= d <= '9'
  ensures is_in(a, u) && g[a] == d
{
  var digits := seq(9, k requires 0 <= k < 9 => g[member(u, k)]);
  rules_by_cell(g);
  forall j, k | 0 <= j < k < 9 ensures digits[j] != digits[k] {
    group_holds_peers(member(u, j), member(u, k), u);
  }
  fills_nine(digits, d);
  var k :| 0 <= k < 9 && digits[k] == d;
  a := member(u, k);
}

// ---- Lists of cells

opaque function cells_where(test: Cell -> bool, count: byte := 81): (r: seq<Cell>)
  requires count <= 81
  ensures forall a: Cell {:trigger a in r} :: a in r <==> a < count && test(a)
{
  if count == 0 then [] else cells_where(test, count - 1) + if test(count - 1) then [count - 1] else []
}

// Each row and column crosses three boxes.
type Crossing = n: int | 0 <= n < 54

opaque function line_of(n: Crossing): Group {
  n / 3
}

opaque function box_of(n: Crossing): Group {
  if n < 27 then 18 + n / 9 * 3 + n % 3 else 18 + n % 3 * 3 + (n - 27) / 9
}

opaque function outside(u: Group, v: Group): (r: seq<Cell>)
  ensures forall a: Cell {:trigger a in r} :: a in r <==> is_in(a, u) && !is_in(a, v)
{
  cells_where((a: Cell) => is_in(a, u) && !is_in(a, v))
}

opaque function inside(u: Group): (r: seq<Cell>)
  ensures forall a: Cell {:trigger a in r} {:trigger is_in(a, u)} :: a in r <==> is_in(a, u)
{
  cells_where((a: Cell) => is_in(a, u))
}

opaque function around(a: Cell): (r: seq<Cell>)
  ensures forall b: Cell {:trigger b in r} {:trigger are_peers(a, b)} :: b in r <==> are_peers(a, b)
{
  cells_where((b: Cell) => are_peers(a, b))
}

function list(k: nat): seq<Cell>
  requires k < 216
{
  if k < 81 then around(k as Cell)
  else if k < 108 then inside(k - 81)
  else if k < 162 then outside(line_of(k - 108), box_of(k - 108))
  else outside(box_of(k - 162), line_of(k - 162))
}

// The dotnet backend computes a constant at each use, so `solve` reads this one once and passes it down.
type Lists = lists: seq<seq<Cell>> | |lists| == 216 && forall k | 0 <= k < 216 :: lists[k] == list(k) witness *

const LISTS: seq<seq<Cell>> := seq(216, k requires 0 <= k < 216 => list(k))

// ---- Boards. An empty one stands for a contradiction.

type Board = c: seq<Digits> | |c| == 0 || |c| == 81

opaque ghost function fits(g: string, c: Board): (r: bool)
  ensures r ==> is_valid(g) && |c| == 81
{
  is_valid(g) && |c| == 81 && forall a: Cell :: has(c[a], g[a])
}

lemma fits_at(c: Board, a: Cell)
  ensures forall g | fits(g, c) :: has(c[a], g[a])
{
  reveal fits;
}

ghost function choices(c: Board): set<(Cell, char)> {
  set a: Cell, d: char | |c| == 81 && a < 81 && '1' <= d <= '9' && has(c[a], d) :: (a, d)
}

// What falls as the search goes on.
opaque ghost function weight(c: Board): (r: nat)
  ensures |c| == 0 ==> r == 0
{
  assert |c| == 0 ==> choices(c) == {};
  |choices(c)|
}

ghost predicate narrows(r: Board, c: Board) {
  weight(r) <= weight(c) && forall g {:trigger fits(g, r)} {:trigger fits(g, c)} :: fits(g, r) <==> fits(g, c)
}

lemma cut_weighs_less(c: Board, a: Cell, m: Digits)
  requires |c| == 81 && forall d | has(m, d) :: has(c[a], d)
  ensures weight(c[a := m]) <= weight(c)
  ensures forall d | has(c[a], d) && !has(m, d) :: weight(c[a := m]) < weight(c)
{
  reveal weight;
  var fewer, lost := choices(c[a := m]), choices(c) - choices(c[a := m]);
  assert choices(c) * fewer == fewer;
  assert |choices(c)| == |fewer| + |lost|;
  assert forall d | has(c[a], d) && !has(m, d) :: (a, d) in lost;
}

lemma cut_fits(g: string, c: Board, a: Cell, m: Digits)
  requires |c| == 81 && forall d | has(m, d) :: has(c[a], d)
  ensures fits(g, c[a := m]) <==> fits(g, c) && has(m, g[a])
{
  reveal fits;
  if fits(g, c[a := m]) {
    forall b: Cell ensures has(c[b], g[b]) { assert has(c[a := m][b], g[b]); }
    assert has(c[a := m][a], g[a]);
  }
}

opaque function cut(c: Board, a: Cell, allowed: Digits): (r: Board)
  requires |c| == 81
  ensures |r| == 81 && r[a] == both(c[a], allowed) && weight(r) <= weight(c)
  ensures forall d {:trigger has(c[a], d)} | has(c[a], d) && !has(allowed, d) :: weight(r) < weight(c)
  ensures forall g {:trigger fits(g, r)} {:trigger fits(g, c)} :: fits(g, r) <==> fits(g, c) && has(allowed, g[a])
{
  var m := both(c[a], allowed);
  cut_weighs_less(c, a, m);
  assert forall g :: fits(g, c[a := m]) <==> fits(g, c) && has(allowed, g[a]) by {
    fits_at(c, a);
    forall g ensures fits(g, c[a := m]) <==> fits(g, c) && has(m, g[a]) { cut_fits(g, c, a, m); }
  }
  c[a := m]
}

// ---- First rule: a cell's only digit is in none of its peers.

lemma peers_differ(c: Board, a: Cell, b: Cell)
  requires |c| == 81 && !is_open(c[a]) && are_peers(a, b)
  ensures forall g | fits(g, c) :: has(all_but(c[a]), g[b])
{
  fits_at(c, a);
  forall g | fits(g, c) ensures has(all_but(c[a]), g[b]) { rules_by_cell(g); }
}

method keep(lists: Lists, c: Board, a: Cell, allowed: Digits) returns (r: Board)
  requires |c| == 81
  ensures narrows(r, cut(c, a, allowed))
  decreases weight(cut(c, a, allowed))
{
  r := cut(c, a, allowed);
  ghost var start := r;
  var m := r[a];
  if is_empty(m) {
    fits_at(r, a);
    return [];
  }
  if is_open(m) { return; }
  var others := lists[a];
  assert others == around(a);
  for k := 0 to |others|
    invariant |r| == 81 && narrows(r, start)
  {
    var b := others[k];
    if !is_empty(both(r[b], m)) {
      assert b in others;
      peers_differ(start, a, b);
      r := keep(lists, r, b, all_but(m));
      if |r| == 0 { return; }
    }
  }
}

// ---- Second rule: a digit with one place in a group goes there.

// `once` has the digits of the first n cells, and `twice` those that are in several.
opaque ghost predicate tallies(c: Board, cells: seq<Cell>, n: nat, once: Digits, twice: Digits) {
  && |c| == 81 && n <= |cells|
  && (forall k, d | 0 <= k < n && has(c[cells[k]], d) :: has(once, d))
  && (forall j, k, d | 0 <= j < k < n && has(c[cells[j]], d) && has(c[cells[k]], d) :: has(twice, d))
}

method tally(c: Board, cells: seq<Cell>) returns (once: Digits, twice: Digits, placed: Digits)
  requires |c| == 81
  ensures tallies(c, cells, |cells|, once, twice)
{
  reveal tallies;
  once, twice, placed := 0, 0, 0;
  for k := 0 to |cells|
    invariant tallies(c, cells, k, once, twice)
  {
    var m := c[cells[k]];
    once, twice, placed := either(once, m), either(twice, both(once, m)), either(placed, if is_open(m) then 0 else m);
  }
}

lemma needs_a_place(c: Board, u: Group, once: Digits, twice: Digits, d: Digit)
  requires tallies(c, inside(u), |inside(u)|, once, twice)
  ensures forall g | fits(g, c) :: has(once, d)
  ensures forall g, k | fits(g, c) && 0 <= k < |inside(u)| && has(c[inside(u)[k]], d) && !has(twice, d) ::
            g[inside(u)[k]] == d
{
  reveal tallies;
  forall g | fits(g, c) ensures exists j | 0 <= j < |inside(u)| :: g[inside(u)[j]] == d && has(c[inside(u)[j]], d) {
    var a := place_of(g, u, d);
    fits_at(c, a);
    assert a in inside(u);
  }
}

method place_lone_digit(lists: Lists, c: Board, u: Group) returns (r: Board, changed: bool)
  requires |c| == 81
  ensures narrows(r, c) && (changed && |r| == 81 ==> weight(r) < weight(c))
{
  var cells := lists[81 + u];
  assert cells == inside(u);
  var once, twice, placed := tally(c, cells);
  if !is_empty(all_but(once)) {
    needs_a_place(c, u, once, twice, lowest(all_but(once)));
    return [], true;
  }
  var lone := all_but(either(twice, placed));
  if !is_empty(lone) {
    for k := 0 to |cells| {
      var m := c[cells[k]];
      if !is_empty(both(m, lone)) && is_open(m) {
        var d := lowest(both(m, lone));
        needs_a_place(c, u, once, twice, d);
        assert has(m, lowest(m)) && has(m, lowest(but_lowest(m)));
        r := keep(lists, c, cells[k], just(d));
        return r, true;
      }
    }
  }
  return c, false;
}

// ---- Third rule: where a line crosses a box, the rest of the one has the same digits as the rest of the other.

method digits_in(c: Board, cells: seq<Cell>) returns (m: Digits)
  requires |c| == 81
  ensures forall a, d | a in cells && has(c[a], d) :: has(m, d)
{
  m := 0;
  for k := 0 to |cells|
    invariant forall j, d | 0 <= j < k && has(c[cells[j]], d) :: has(m, d)
  {
    m := either(m, c[cells[k]]);
  }
}

opaque ghost predicate confined(c: Board, cells: seq<Cell>, allowed: Digits) {
  forall g, a | fits(g, c) && a in cells :: has(allowed, g[a])
}

lemma arms_agree(c: Board, u: Group, v: Group, m: Digits)
  requires |c| == 81 && forall a, d | a in outside(v, u) && has(c[a], d) :: has(m, d)
  ensures confined(c, outside(u, v), m)
{
  reveal confined;
  forall g, a | fits(g, c) && a in outside(u, v) ensures has(m, g[a]) {
    rules_by_cell(g);
    var b := place_of(g, v, g[a]);
    if is_in(b, u) { group_holds_peers(a, b, u); }
    assert b in outside(v, u);
    fits_at(c, b);
  }
}

method confine(lists: Lists, c: Board, cells: seq<Cell>, allowed: Digits, ghost start: Board)
  returns (r: Board, changed: bool)
  requires confined(start, cells, allowed) && narrows(c, start)
  ensures narrows(r, c) && (changed ==> weight(r) < weight(c))
{
  r, changed := c, false;
  for k := 0 to |cells|
    invariant narrows(r, c) && (changed ==> weight(r) < weight(c))
  {
    var a := cells[k];
    if |r| != 0 && !is_empty(both(r[a], all_but(allowed))) {
      assert forall g | fits(g, start) :: has(allowed, g[a]) by { reveal confined; assert a in cells; }
      r := keep(lists, r, a, allowed);
      changed := true;
    }
  }
}

method match_arms(lists: Lists, c: Board, n: Crossing) returns (r: Board, changed: bool)
  requires |c| == 81
  ensures narrows(r, c) && (changed ==> weight(r) < weight(c))
{
  var line, box := lists[108 + n], lists[162 + n];
  assert line == outside(line_of(n), box_of(n)) && box == outside(box_of(n), line_of(n));
  var in_line := digits_in(c, line);
  var in_box := digits_in(c, box);
  if in_line == in_box { return c, false; }
  arms_agree(c, line_of(n), box_of(n), in_box);
  arms_agree(c, box_of(n), line_of(n), in_line);
  var first, second;
  r, first := confine(lists, c, line, in_box, c);
  r, second := confine(lists, r, box, in_line, c);
  changed := first || second;
}

// ---- The search

// Applies the rules until they stall. The third costs the most, so it waits for the second.
method settle(lists: Lists, c: Board) returns (r: Board)
  ensures narrows(r, c)
{
  r := c;
  while |r| != 0
    invariant narrows(r, c)
    decreases weight(r)
  {
    ghost var before := weight(r);
    var progress, changed := false, false;
    for u := 0 to 27
      invariant |r| == 81 && narrows(r, c) && weight(r) <= before && (progress ==> weight(r) < before)
    {
      r, changed := place_lone_digit(lists, r, u);
      if |r| == 0 { return; }
      progress := progress || changed;
    }
    if progress { continue; }
    for n := 0 to 54
      invariant |r| == 81 && narrows(r, c) && weight(r) <= before && (progress ==> weight(r) < before)
    {
      r, changed := match_arms(lists, r, n);
      if |r| == 0 { return; }
      progress := progress || changed;
    }
    if !progress { return; }
  }
}

opaque function size(m: Digits): nat {
  var pairs := m - ((m >> 1) & 0x55);
  var fours := (pairs & 0x33) + ((pairs >> 2) & 0x33);
  ((fours & 0xF) + (fours >> 4) + (m >> 8)) as nat
}

// How many digits a guess at `a` could strike out.
method reach(lists: Lists, c: Board, a: Cell) returns (count: nat)
  requires |c| == 81
{
  var others := lists[a];
  count := 0;
  for k := 0 to |others| {
    count := count + size(c[others[k]] & c[a]);
  }
}

// An open cell with the fewest digits, and of those the one with the most reach.
method cell_to_guess(lists: Lists, c: Board) returns (r: Option<Cell>)
  requires |c| == 81
  ensures if r.Some? then is_open(c[r.value]) else forall a: Cell :: !is_open(c[a])
{
  hide is_open;
  r := None;
  var fewest, most := 0, 0;
  for a: byte := 0 to 81
    invariant if r.Some? then is_open(c[r.value]) else forall b: Cell | b < a :: !is_open(c[b])
  {
    if is_open(c[a]) && (r.None? || size(c[a]) <= fewest) {
      var count := reach(lists, c, a);
      if r.None? || size(c[a]) < fewest || count > most {
        r, fewest, most := Some(a), size(c[a]), count;
      }
    }
  }
}

ghost predicate answers(r: Option<string>, c: Board) {
  if r.Some? then fits(r.value, c) else forall g :: !fits(g, c)
}

lemma one_grid_left(c: Board, grid: string)
  requires |c| == |grid| == 81 && forall a: Cell :: !is_open(c[a]) && grid[a] == lowest(c[a])
  ensures forall g | fits(g, c) :: g == grid
{
  forall g | fits(g, c) ensures g == grid {
    forall a | 0 <= a < 81 ensures g[a] == grid[a] { fits_at(c, a as Cell); }
  }
}

// Checking the grid once is cheaper than proving that the rules leave no clash.
method read_off(lists: Lists, c: Board) returns (r: Option<string>)
  requires |c| == 81 && forall a: Cell :: !is_open(c[a])
  ensures answers(r, c)
{
  hide is_open;
  var grid: string := seq(81, a requires 0 <= a < 81 => lowest(c[a]));
  one_grid_left(c, grid);
  rules_by_cell(grid);
  reveal fits;
  for a: byte := 0 to 81
    invariant forall b: Cell | b < a :: has(c[b], grid[b])
    invariant forall b: Cell, other: Cell | b < a && are_peers(b, other) :: grid[b] != grid[other]
  {
    assert lists[a] == around(a);
    if !has(c[a], grid[a]) || exists b | b in lists[a] :: grid[a] == grid[b] { return None; }
  }
  return Some(grid);
}

method search(lists: Lists, start: Board) returns (r: Option<string>)
  ensures answers(r, start)
  decreases weight(start)
{
  var c := settle(lists, start);
  if |c| == 0 { return None; }
  var choice := cell_to_guess(lists, c);
  if choice.None? {
    r := read_off(lists, c);
    return;
  }
  var a := choice.value;
  var m := c[a];
  assert has(m, lowest(m)) && has(m, lowest(but_lowest(m)));
  fits_at(c, a);
  var guessed := keep(lists, c, a, just(lowest(m)));
  r := search(lists, guessed);
  if r.None? {
    c := keep(lists, c, a, but_lowest(m));
    r := search(lists, c);
  }
}

// ---- The clues

opaque ghost function solves(g: string, puzzle: string): (r: bool)
  ensures r ==> is_valid(g)
{
  reveal is_valid;
  |puzzle| == 81 && completes'value(g, puzzle)
}

opaque ghost predicate has_clues(g: string, puzzle: string, n: nat) {
  is_valid(g) && n <= |puzzle| == 81 && forall a | 0 <= a < n && '1' <= puzzle[a] <= '9' :: g[a] == puzzle[a]
}

lemma clues_add_up(puzzle: string)
  requires |puzzle| == 81
  ensures forall g :: has_clues(g, puzzle, 81) <==> solves(g, puzzle)
{
  hide obeys_rules, obeys_rules_spec, completes;
  reveal has_clues, solves, is_valid;
}

lemma next_clue(puzzle: string, n: nat, next: nat)
  requires next == n + 1 <= |puzzle| == 81
  ensures forall g {:trigger has_clues(g, puzzle, next)} :: has_clues(g, puzzle, next) <==>
            has_clues(g, puzzle, n) && |g| == 81 && ('1' <= puzzle[n] <= '9' ==> g[n] == puzzle[n])
{
  reveal has_clues;
}

method board_of(lists: Lists, puzzle: string) returns (c: Board)
  requires |puzzle| == 81
  ensures forall g {:trigger fits(g, c)} {:trigger solves(g, puzzle)} :: fits(g, c) <==> solves(g, puzzle)
{
  var any := all_but(below('1'));
  c := seq(81, _ => any);
  forall g ensures fits(g, c) <==> has_clues(g, puzzle, 0) {
    reveal fits, has_clues;
    if is_valid(g) { rules_by_cell(g); }
  }
  for a := 0 to 81
    invariant forall g {:trigger fits(g, c)} {:trigger has_clues(g, puzzle, a)} ::
                fits(g, c) <==> has_clues(g, puzzle, a)
  {
    next_clue(puzzle, a, a + 1);
    if |c| != 0 && '1' <= puzzle[a] <= '9' { c := keep(lists, c, a as Cell, just(puzzle[a])); }
  }
  clues_add_up(puzzle);
}

// ---- The least solution

opaque ghost predicate agree(g: string, h: string, n: nat) {
  n <= |g| == |h| == 81 && forall a | 0 <= a < n :: g[a] == h[a]
}

lemma first_difference(g: string, h: string, n: nat, from: nat)
  requires from <= n < |g| == |h| == 81 && agree(g, h, n) && g[n] < h[n]
  ensures lex'from(g, h, from)
  decreases n - from
{
  reveal agree;
  if from < n { first_difference(g, h, n, from + 1); }
}

// No solution beats `best` within the first n cells.
opaque ghost predicate leads(best: string, puzzle: string, n: nat) {
  solves(best, puzzle) && forall g | solves(g, puzzle) :: agree(g, best, n) || lex_less(best, g)
}

lemma leads_at_first(best: string, puzzle: string)
  requires solves(best, puzzle)
  ensures leads(best, puzzle, 0) && forall g | solves(g, puzzle) :: agree(g, best, 0)
{
  reveal leads, agree;
}

lemma takes_the_lead(better: string, best: string, puzzle: string, n: Cell)
  requires leads(best, puzzle, n as nat) && solves(best, puzzle)
  requires solves(better, puzzle) && agree(better, best, n as nat) && better[n] < best[n]
  ensures leads(better, puzzle, n as nat)
  ensures forall g | solves(g, puzzle) :: agree(g, better, n as nat) <==> agree(g, best, n as nat)
{
  first_difference(better, best, n as nat, 0);
  assert lex_less(better, best);
  hide lex'from;
  reveal leads, agree;
}

lemma keeps_the_lead(best: string, puzzle: string, n: Cell)
  requires leads(best, puzzle, n as nat) && solves(best, puzzle)
  requires forall g | solves(g, puzzle) && agree(g, best, n as nat) :: best[n] <= g[n]
  ensures leads(best, puzzle, n as nat + 1)
  ensures forall g | solves(g, puzzle) :: agree(g, best, n as nat + 1) <==> agree(g, best, n as nat) && g[n] == best[n]
{
  reveal leads, agree;
  forall g | solves(g, puzzle) && agree(g, best, n as nat) && best[n] < g[n] ensures lex_less(best, g) {
    first_difference(best, g, n as nat, 0);
  }
}

lemma leads_throughout(best: string, puzzle: string)
  requires |puzzle| == 81 && leads(best, puzzle, 81)
  ensures solve_spec(puzzle, Some(best))
{
  hide completes, completes_spec, lex'from;
  reveal leads, agree, solves;
  forall g | completes'value(g, puzzle) ensures !lex_less(g, best) {
    assert solves(g, puzzle);
    assert agree(g, best, 81) ==> g == best;
  }
}

lemma unsolvable(puzzle: string)
  requires |puzzle| == 81 && forall g :: !solves(g, puzzle)
  ensures solve_spec(puzzle, None)
{
  hide completes, completes_spec;
  reveal solves;
  forall g ensures !completes'value(g, puzzle) { assert !solves(g, puzzle); }
}

// This never runs. It shows that there is a least solution, in the way that `lower_all` finds it.
ghost function lowered(best: string, puzzle: string, n: nat): (r: string)
  requires n <= 81 && solves(best, puzzle) && leads(best, puzzle, n)
  ensures leads(r, puzzle, 81)
  decreases 81 - n, if n < 81 then best[n] as int else 0
{
  if n == 81 then best
  else if exists g :: solves(g, puzzle) && agree(g, best, n) && g[n] < best[n] then
    var g :| solves(g, puzzle) && agree(g, best, n) && g[n] < best[n];
    takes_the_lead(g, best, puzzle, n as Cell);
    lowered(g, puzzle, n)
  else
    keeps_the_lead(best, puzzle, n as Cell);
    lowered(best, puzzle, n + 1)
}

ghost predicate holds_rivals(c: Board, best: string, puzzle: string, n: nat) {
  forall g {:trigger fits(g, c)} {:trigger solves(g, puzzle)} :: fits(g, c) <==> solves(g, puzzle) && agree(g, best, n)
}

method lower_all(lists: Lists, start: Board, first: string, ghost puzzle: string) returns (best: string)
  requires fits(first, start) && leads(first, puzzle, 0) && holds_rivals(start, first, puzzle, 0)
  ensures leads(best, puzzle, 81)
{
  best := first;
  var c, n: byte := start, 0;
  while n < 81
    invariant n <= 81 && fits(best, c) && leads(best, puzzle, n as nat) && holds_rivals(c, best, puzzle, n as nat)
    decreases 81 - n, if n < 81 then best[n] as int else 0
  {
    fits_at(c, n);
    var rival := None;
    if !is_empty(both(c[n], below(best[n]))) {
      var smaller := keep(lists, c, n, below(best[n]));
      rival := search(lists, smaller);
    }
    if rival.Some? {
      takes_the_lead(rival.value, best, puzzle, n);
      best := rival.value;
    } else {
      keeps_the_lead(best, puzzle, n);
      if is_open(c[n]) { c := keep(lists, c, n, just(best[n])); }
      n := n + 1;
    }
  }
}

opaque ghost function least_solution(puzzle: string): (r: Option<string>)
  requires |puzzle| == 81
  ensures solve_spec(puzzle, r)
{
  hide solve_spec;
  if exists g :: solves(g, puzzle) then
    var g :| solves(g, puzzle);
    leads_at_first(g, puzzle);
    leads_throughout(lowered(g, puzzle, 0), puzzle);
    Some(lowered(g, puzzle, 0))
  else
    unsolvable(puzzle);
    None
}

// ---- The obligations. The defaults prove the others from these.

function solve(puzzle: string): Prelude.Option<string>
  requires solve_pre(puzzle)
{
  least_solution(puzzle)
} by method {
  hide solve_spec, list;
  var lists: Lists := LISTS;
  var c := board_of(lists, puzzle);
  c := settle(lists, c);
  var r := search(lists, c);
  if r.Some? {
    leads_at_first(r.value, puzzle);
    var best := lower_all(lists, c, r.value, puzzle);
    leads_throughout(best, puzzle);
    r := Some(best);
  } else {
    unsolvable(puzzle);
  }
  solve_is_unambiguous(puzzle, r, least_solution(puzzle));
  return r;
}
