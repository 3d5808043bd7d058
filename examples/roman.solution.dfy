// Model-written. Not trusted: djinnc's gate reads it, and Dafny proves it against roman.djinn.
//
// `guess` reads any string somehow, and is proved to undo `roman`. So a string is a numeral exactly if printing
// the guess gives it back, and no two numbers print alike.

predicate has_at(s: string, i: nat, c: char) {
  i < |s| && s[i] == c
}

function run_of(s: string, i: nat, c: char): nat {
  if !has_at(s, i, c) then 0 else if !has_at(s, i + 1, c) then 1 else if !has_at(s, i + 2, c) then 2 else 3
}

// The digit that the string starts with, and what follows it.
function read_place(s: string, one: char, five: char, ten: char): (int, string) {
  if has_at(s, 0, one) && has_at(s, 1, five) then (4, s[2..])
  else if has_at(s, 0, one) && has_at(s, 1, ten) then (9, s[2..])
  else if has_at(s, 0, five) then (5 + run_of(s, 1, one), s[1 + run_of(s, 1, one)..])
  else (run_of(s, 0, one), s[run_of(s, 0, one)..])
}

function guess(s: string): int {
  var (thousands, s) := read_place(s, 'M', '?', '?');
  var (hundreds, s) := read_place(s, 'C', 'D', 'M');
  var (tens, s) := read_place(s, 'X', 'L', 'C');
  1000 * thousands + 100 * hundreds + 10 * tens + read_place(s, 'I', 'V', 'X').0
}

// `rest` holds the lower places, which start with none of this place's letters.
lemma reads_place(digit: int, one: char, five: char, ten: char, rest: string)
  requires 0 <= digit <= 9 && one != five && one != ten && (five != ten || digit < 4)
  requires rest == [] || rest[0] !in {one, five, ten}
  ensures var s := place'value(digit, one, five, ten) + rest;
    && read_place(s, one, five, ten) == (digit, rest)
    && (s == rest || s[0] == one || (s[0] == five && digit > 4))
{
  var letters := place'value(digit, one, five, ten);
  assert (letters + rest)[|letters|..] == rest;
  assert digit == 0 ==> letters + rest == rest;
}

lemma reads_places(m: int, c: int, x: int, i: int, s: string)
  requires 0 <= m <= 3 && 0 <= c <= 9 && 0 <= x <= 9 && 0 <= i <= 9
  requires s == place'value(m, 'M', '?', '?') +
                (place'value(c, 'C', 'D', 'M') + (place'value(x, 'X', 'L', 'C') + (place'value(i, 'I', 'V', 'X') + [])))
  ensures guess(s) == 1000 * m + 100 * c + 10 * x + i
{
  hide read_place, place'value;
  var units := place'value(i, 'I', 'V', 'X') + [];
  var tens := place'value(x, 'X', 'L', 'C') + units;
  reads_place(i, 'I', 'V', 'X', []);
  reads_place(x, 'X', 'L', 'C', units);
  reads_place(c, 'C', 'D', 'M', tens);
  reads_place(m, 'M', '?', '?', place'value(c, 'C', 'D', 'M') + tens);
}

lemma regroup(a: string, b: string, c: string, d: string)
  ensures a + b + c + d == a + (b + (c + (d + [])))
{}

lemma guess_undoes_roman(n: int)
  requires 1 <= n <= 3999
  ensures guess(roman'value(n)) == n
{
  hide guess, place'value;
  var m, c, x, i := n / 1000, n / 100 % 10, n / 10 % 10, n % 10;
  assert n / 100 == 10 * m + c && n / 10 == 10 * (n / 100) + x;
  regroup(place'value(m, 'M', '?', '?'), place'value(c, 'C', 'D', 'M'),
          place'value(x, 'X', 'L', 'C'), place'value(i, 'I', 'V', 'X'));
  reads_places(m, c, x, i, roman'value(n));
}

// ---- The obligations. The defaults prove the others from these.

lemma value_of_is_unambiguous(s: string, r: Prelude.Result<int>, other': Prelude.Result<int>)
  requires value_of_pre(s) && value_of_spec(s, r)
  requires value_of_spec(s, other')
  ensures r == other'
{
  hide guess, roman_spec;
  if r.ok() {
    guess_undoes_roman(r.value);
    guess_undoes_roman(other'.value);
  }
}

function value_of(s: string): Prelude.Result<int>
  requires value_of_pre(s)
{
  var n := guess(s);
  if 1 <= n <= 3999 && roman'value(n) == s then Success(n) else Failure
}

lemma value_of_implementation_is_correct(s: string)
  requires value_of_pre(s)
  ensures value_of_spec(s, value_of(s))
{
  hide guess, roman_spec;
  if roman'gives(s) {
    var n :| roman_pre(n) && roman'value(n) == s;
    guess_undoes_roman(n);
  }
}
