// Dictionary order: by code point for strings, by value for bytes.
//
// Each string has a place on the real line, and the order is that of the places. So a caller gets
// transitivity and the other laws from arithmetic, with no quantifier to instantiate.

function lex_less(a: string, b: string): (r: bool)
  ensures r <==> lex'place(a, 0) < lex'place(b, 0)
  ensures a == b <==> lex'place(a, 0) == lex'place(b, 0)
  ensures a < b ==> r
{
  lex'places'agree(a, b, 0);
  lex'from(a, b, 0)
}

function lex_less_bytes(a: bytes, b: bytes): (r: bool)
  ensures r <==> lex'place'bytes(a) < lex'place'bytes(b)
  ensures a == b <==> lex'place'bytes(a) == lex'place'bytes(b)
  ensures a < b ==> r
{
  assert lex'from'bytes(a, b, 0) == lex_less(bytes'widened(a), bytes'widened(b)) by {
    lex'widens(a, b, 0);
  }
  reveal lex'place'bytes();
  lex'from'bytes(a, b, 0)
}

predicate lex_less'any<T>(a: seq<T>, b: seq<T>) requires false { unreachable'value() }

predicate {:tailrecursion} lex'from(a: string, b: string, i: nat)
  decreases |a| - i
{
  if i >= |a| || i >= |b| then i < |b| else if a[i] != b[i] then a[i] < b[i] else lex'from(a, b, i + 1)
}

predicate {:tailrecursion} lex'from'bytes(a: bytes, b: bytes, i: nat)
  decreases |a| - i
{
  if i >= |a| || i >= |b| then i < |b| else if a[i] != b[i] then a[i] < b[i] else lex'from'bytes(a, b, i + 1)
}

// s[i..] read as a fraction, in a base with a digit for each character and zero for the end.
opaque ghost function lex'place(s: string, i: nat): real
  decreases |s| - i
{
  if i >= |s| then 0.0 else ((s[i] as int + 1) as real + lex'place(s, i + 1)) / 2097152.0
}

opaque ghost function lex'place'bytes(s: bytes): real {
  lex'place(bytes'widened(s), 0)
}

lemma lex'place'bounds(s: string, i: nat)
  ensures 0.0 <= lex'place(s, i) < 1.0
  decreases |s| - i
{
  reveal lex'place();
  if i < |s| {
    lex'place'bounds(s, i + 1);
  }
}

lemma lex'places'agree(a: string, b: string, i: nat)
  requires i <= |a| && i <= |b| && forall j | 0 <= j < i :: a[j] == b[j]
  ensures lex'from(a, b, i) <==> lex'place(a, i) < lex'place(b, i)
  ensures a == b <==> lex'place(a, i) == lex'place(b, i)
  ensures a < b ==> lex'from(a, b, i)
  decreases |a| - i
{
  reveal lex'place();
  lex'place'bounds(a, i + 1);
  lex'place'bounds(b, i + 1);
  if i < |a| && i < |b| && a[i] == b[i] {
    lex'places'agree(a, b, i + 1);
  }
}

lemma lex'widens(a: bytes, b: bytes, i: nat)
  ensures lex'from'bytes(a, b, i) == lex'from(bytes'widened(a), bytes'widened(b), i)
  decreases |a| - i
{
  if i < |a| {
    lex'widens(a, b, i + 1);
  }
}
