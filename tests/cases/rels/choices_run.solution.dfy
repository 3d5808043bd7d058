// Write a body under each header below, and add any helpers. The headers are pinned: leave them as they are.
// `djinnc status` shows what remains, and `djinnc verify --only NAME` checks one obligation.
// The names that the headers use are defined in spec.dfy, which `djinnc translate` writes.

// Every input has an output.
lemma halved_exists(n: int)
  requires halved_pre(n)
  ensures exists r: Prelude.Option<int> :: halved_spec(n, r)
{
  // TODO: put a proof in place of this line
}

// The code.
function halved(n: int): Prelude.Option<int>
  requires halved_pre(n)
{
  // TODO: put an expression in place of this line
}

// The code's output meets the lines.
lemma halved_implementation_is_correct(n: int)
  requires halved_pre(n)
  ensures halved_spec(n, halved(n))
{
  // TODO: put a proof in place of this line
}

// Every input has an output.
lemma pong_exists(n: nat)
  requires pong_pre(n) && pong'below(n)
  ensures exists r: int :: pong_spec(n, r)
{
  // TODO: put a proof in place of this line
}

// The code.
function pong(n: nat): int
  requires pong_pre(n)
{
  // TODO: put an expression in place of this line
}

// The code's output meets the lines.
lemma pong_implementation_is_correct(n: nat)
  requires pong_pre(n) && pong'below(n)
  ensures pong_spec(n, pong(n))
{
  // TODO: put a proof in place of this line
}

// The code.
function checked_total(xs: seq<nat>): int
  requires checked_total_pre(xs)
{
  // TODO: put an expression in place of this line
}

// Each call meets its callee's `requires`.
lemma checked_total_call_sites(xs: seq<nat>, r: int)
  requires checked_total_pre(xs)
  ensures checked_total'calls_are_allowed(xs, r)
{
  // TODO: put a proof in place of this line
}

// Every input has an output.
lemma greatest_choose_best_exists<T(!new)>(pairs: seq<(int, T)>)
  requires greatest_choose_best_pre<T>(pairs)
  ensures exists best: int :: greatest_choose_best_spec<T>(pairs, best)
{
  // TODO: put a proof in place of this line
}

// The code.
function greatest_choose_best<T(==, !new)>(pairs: seq<(int, T)>): int
  requires greatest_choose_best_pre<T>(pairs)
{
  // TODO: put an expression in place of this line
}

// The code's output meets the lines.
lemma greatest_choose_best_implementation_is_correct<T(!new)>(pairs: seq<(int, T)>)
  requires greatest_choose_best_pre<T>(pairs)
  ensures greatest_choose_best_spec<T>(pairs, greatest_choose_best<T>(pairs))
{
  // TODO: put a proof in place of this line
}

// Every input has an output.
lemma main_choose_above_exists(top: int, floor: int)
  requires main_choose_above_pre(top, floor)
  ensures exists above: int :: main_choose_above_spec(top, floor, above)
{
  // TODO: put a proof in place of this line
}

// The code.
function main_choose_above(top: int, floor: int): int
  requires main_choose_above_pre(top, floor)
{
  // TODO: put an expression in place of this line
}

// The code's output meets the lines.
lemma main_choose_above_implementation_is_correct(top: int, floor: int)
  requires main_choose_above_pre(top, floor)
  ensures main_choose_above_spec(top, floor, main_choose_above(top, floor))
{
  // TODO: put a proof in place of this line
}

// Every input has an output.
lemma main_choose_only_exists(pairs: seq<(int, string)>)
  requires main_choose_only_pre(pairs)
  ensures exists value'h7: seq<char> :: main_choose_only_spec(pairs, value'h7)
{
  // TODO: put a proof in place of this line
}

// The code.
function main_choose_only(pairs: seq<(int, string)>): seq<char>
  requires main_choose_only_pre(pairs)
{
  // TODO: put an expression in place of this line
}

// The code's output meets the lines.
lemma main_choose_only_implementation_is_correct(pairs: seq<(int, string)>)
  requires main_choose_only_pre(pairs)
  ensures main_choose_only_spec(pairs, main_choose_only(pairs))
{
  // TODO: put a proof in place of this line
}

// Every input has an output.
lemma main_choose_double_exists(pairs: seq<(int, string)>)
  requires main_choose_double_pre(pairs)
  ensures exists value'h8: bool :: main_choose_double_spec(pairs, value'h8)
{
  // TODO: put a proof in place of this line
}

// The code.
function main_choose_double(pairs: seq<(int, string)>): bool
  requires main_choose_double_pre(pairs)
{
  // TODO: put an expression in place of this line
}

// The code's output meets the lines.
lemma main_choose_double_implementation_is_correct(pairs: seq<(int, string)>)
  requires main_choose_double_pre(pairs)
  ensures main_choose_double_spec(pairs, main_choose_double(pairs))
{
  // TODO: put a proof in place of this line
}
