/* A comment /* that nests */ function in_comment(): int { 0 } */
// function in_line_comment(): int { 0 }
const quote := '"'
const brace := '{'
const banner := "} function in_string(): int { \" "
const verbatim := @"\"" } function in_verbatim(): int {"

datatype Colour = | Red | Mixed(parts: map<string, int>, blend: (int, int) -> int)
type Positive = n: int | n > 0 ghost witness 1

function {:opaque} triple(n': int): int { 3 * n' }

function quadruple(n: int): int {
  4 * n
} by method {
  return n * 4;
}

lemma TripleGrows(n: nat) ensures triple(n) >= n { reveal triple(); }

module Opened {
  datatype Side = Port | Starboard
  function halve(n: int): int { n / 2 }
}

module Shut {
  type Count = nat
  function negate(n: int): int { -n }
}

import opened Opened
