// Sorting, by a stable merge sort.

opaque function sorted_by<T>(s: seq<T>, less: (T, T) -> bool): (r: seq<T>)
  ensures sort'rearranges(s, r)
  ensures sort'is'order(multiset(s), less) ==> forall i, j | 0 <= i < j < |r| :: !less(r[j], r[i])
{
  sort'orders(s, less, multiset(s));
  sort'keeps'members(s, sort'halves(s, less));
  sort'halves(s, less)
}

opaque function sorted(s: seq<int>): (r: seq<int>)
  ensures sort'rearranges(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: r[i] <= r[j]
{
  sorted_by(s, (a: int, b: int) => a < b)
}

opaque function sorted_chars(s: string): (r: string)
  ensures sort'rearranges(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: r[i] <= r[j]
{
  sorted_by(s, (a: char, b: char) => a < b)
}

opaque function sorted_bytes(s: bytes): (r: bytes)
  ensures sort'rearranges(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: r[i] <= r[j]
{
  sorted_by(s, (a: byte, b: byte) => a < b)
}

opaque function sorted_strings(s: seq<string>): (r: seq<string>)
  ensures sort'rearranges(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: !lex_less(r[j], r[i])
{
  sorted_by(s, lex_less)
}

opaque function sorted_byte_strings(s: seq<bytes>): (r: seq<bytes>)
  ensures sort'rearranges(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: !lex_less_bytes(r[j], r[i])
{
  sorted_by(s, lex_less_bytes)
}

function sorted'any<T>(s: seq<T>): seq<T> requires false { unreachable'value() }

// The first line implies the rest, but the solver would not find that out by itself.
ghost predicate sort'rearranges<T>(s: seq<T>, r: seq<T>) {
  && multiset(r) == multiset(s)
  && |r| == |s|
  && (forall i {:trigger r[i]} | 0 <= i < |r| :: r[i] in s)
  // Triggered by `s[i]`, this and the line above would feed each other for ever.
  && (forall x {:trigger x in s} {:trigger x in r} | x in s :: x in r)
}

lemma sort'keeps'members<T>(s: seq<T>, r: seq<T>)
  requires multiset(r) == multiset(s)
  ensures sort'rearranges(s, r)
{
  assert |multiset(r)| == |multiset(s)|;
  assert forall i | 0 <= i < |r| :: r[i] in multiset(r);
  assert forall x | x in s :: x in multiset(s);
}

// Whether `less` is a strict weak order on `pool`.
ghost predicate sort'is'order<T>(pool: multiset<T>, less: (T, T) -> bool) {
  && (forall a, b {:trigger less(a, b)} | a in pool && b in pool :: !(less(a, b) && less(b, a)))
  && (forall a, b, c {:trigger less(a, b), less(b, c)} | a in pool && b in pool && c in pool ::
        less(a, c) ==> less(a, b) || less(b, c))
}

ghost predicate sort'is'ordered<T>(s: seq<T>, less: (T, T) -> bool, pool: multiset<T>) {
  && (forall i | 0 <= i < |s| :: s[i] in pool)
  && (forall i, j | 0 <= i < j < |s| :: !less(s[j], s[i]))
}

function sort'halves<T>(s: seq<T>, less: (T, T) -> bool): (r: seq<T>)
  ensures multiset(r) == multiset(s)
  decreases |s|
{
  if |s| <= 1 then s
  else
    var middle := |s| / 2;
    assert s == s[..middle] + s[middle..];
    sort'merge(sort'halves(s[..middle], less), sort'halves(s[middle..], less), less)
}

function sort'merge<T>(a: seq<T>, b: seq<T>, less: (T, T) -> bool): (r: seq<T>)
  ensures multiset(r) == multiset(a) + multiset(b)
{
  sort'merge'keeps(a, b, 0, 0, less);
  assert a[0..] == a && b[0..] == b;
  sort'merged(a, b, 0, 0, less)
} by method {
  r := sort'interleave(a, b, less);
}

method sort'interleave<T>(a: seq<T>, b: seq<T>, less: (T, T) -> bool) returns (r: seq<T>)
  ensures r == sort'merged(a, b, 0, 0, less)
{
  if a == [] && b == [] {
    return [];
  }
  ghost var whole := sort'merged(a, b, 0, 0, less);
  var first := if a == [] then b[0] else a[0];
  var buffer := new T[|a| + |b|](_ => first);
  var i, j := 0, 0;
  for used := 0 to buffer.Length
    invariant 0 <= i <= |a| && 0 <= j <= |b| && used == i + j
    invariant whole[used..] == sort'merged(a, b, i, j, less)
    invariant forall k | 0 <= k < used :: buffer[k] == whole[k]
  {
    if sort'takes'right(a, b, i, j, less) {
      buffer[used] := b[j];
      j := j + 1;
    } else {
      buffer[used] := a[i];
      i := i + 1;
    }
    suffix'splits(whole, used, [buffer[used]], sort'merged(a, b, i, j, less));
  }
  return buffer[..];
}

// On a tie `a` goes first, which makes the sort stable.
predicate sort'takes'right<T>(a: seq<T>, b: seq<T>, i: nat, j: nat, less: (T, T) -> bool) {
  j < |b| && (i >= |a| || less(b[j], a[i]))
}

// The merge of a[i..] and b[j..].
ghost function sort'merged<T>(a: seq<T>, b: seq<T>, i: nat, j: nat, less: (T, T) -> bool): (r: seq<T>)
  requires i <= |a| && j <= |b|
  ensures |r| == |a| - i + |b| - j
  decreases |a| - i + |b| - j
{
  if sort'takes'right(a, b, i, j, less) then [b[j]] + sort'merged(a, b, i, j + 1, less)
  else if i < |a| then [a[i]] + sort'merged(a, b, i + 1, j, less)
  else []
}

lemma sort'merge'keeps<T>(a: seq<T>, b: seq<T>, i: nat, j: nat, less: (T, T) -> bool)
  requires i <= |a| && j <= |b|
  ensures multiset(sort'merged(a, b, i, j, less)) == multiset(a[i..]) + multiset(b[j..])
  decreases |a| - i + |b| - j
{
  if sort'takes'right(a, b, i, j, less) {
    sort'merge'keeps(a, b, i, j + 1, less);
    assert b[j..] == [b[j]] + b[j + 1..];
  } else if i < |a| {
    sort'merge'keeps(a, b, i + 1, j, less);
    assert a[i..] == [a[i]] + a[i + 1..];
  }
}

lemma sort'merge'orders<T>(a: seq<T>, b: seq<T>, i: nat, j: nat, less: (T, T) -> bool, pool: multiset<T>)
  requires i <= |a| && j <= |b| && sort'is'order(pool, less)
  requires sort'is'ordered(a, less, pool) && sort'is'ordered(b, less, pool)
  ensures sort'is'ordered(sort'merged(a, b, i, j, less), less, pool)
  decreases |a| - i + |b| - j
{
  if sort'takes'right(a, b, i, j, less) {
    sort'merge'orders(a, b, i, j + 1, less, pool);
    sort'prepend(b[j], sort'merged(a, b, i, j + 1, less), less, pool);
  } else if i < |a| {
    sort'merge'orders(a, b, i + 1, j, less, pool);
    sort'prepend(a[i], sort'merged(a, b, i + 1, j, less), less, pool);
  }
}

lemma sort'prepend<T>(first: T, rest: seq<T>, less: (T, T) -> bool, pool: multiset<T>)
  requires sort'is'order(pool, less) && sort'is'ordered(rest, less, pool)
  requires first in pool && (rest == [] || !less(rest[0], first))
  ensures sort'is'ordered([first] + rest, less, pool)
{
  assert forall i | 0 < i < |rest| :: !less(rest[i], rest[0]);
}

lemma sort'orders<T>(s: seq<T>, less: (T, T) -> bool, pool: multiset<T>)
  requires forall i | 0 <= i < |s| :: s[i] in pool
  ensures sort'is'order(pool, less) ==> sort'is'ordered(sort'halves(s, less), less, pool)
  decreases |s|
{
  if |s| > 1 && sort'is'order(pool, less) {
    var a, b := s[..|s| / 2], s[|s| / 2..];
    sort'orders(a, less, pool);
    sort'orders(b, less, pool);
    sort'merge'orders(sort'halves(a, less), sort'halves(b, less), 0, 0, less, pool);
  }
}
