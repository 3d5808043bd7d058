// Building and comparing sequences of any type.
//
// A function marked {:tailrecursion} compiles to a loop, even where it concatenates around its call.
// Concatenation is lazy, so building a result piece by piece is linear as long as nothing reads it.

predicate starts_with<T(==)>(s: seq<T>, prefix: seq<T>) {
  prefix <= s
}

predicate ends_with<T(==)>(s: seq<T>, suffix: seq<T>) {
  // A slice `s[k..]` in which k turns out to be 0 sends the solver round Dafny's axioms for a long time.
  if |suffix| < |s| then s[|s| - |suffix|..] == suffix else s == suffix
}

opaque function reverse<T>(s: seq<T>): (r: seq<T>)
  ensures |r| == |s|
  ensures forall i {:trigger r[i]} | 0 <= i < |s| :: r[i] == s[|s| - 1 - i]
{
  seq(|s|, i requires 0 <= i < |s| => s[|s| - 1 - i])
}

opaque function repeat<T>(s: seq<T>, count: int): (r: seq<T>)
  ensures count <= 0 || s == [] ==> r == []
  ensures count >= 0 ==> |r| == |s| * count
  ensures |s| == 1 ==> |r| == max(count, 0) && forall i | 0 <= i < |r| :: r[i] == s[0]
  ensures |s| > 1 ==> forall i {:trigger r[i]} | 0 <= i < |r| :: r[i] == s[i % |s|]
{
  if count <= 0 || s == [] then [] else seq(|s| * count, i => s[i % |s|])
}

function pad_left<T>(s: seq<T>, width: int, fill: T): (r: seq<T>)
  ensures |r| == max(|s|, width)
{
  if width <= |s| then s else seq(width - |s|, _ => fill) + s
}

function pad_right<T>(s: seq<T>, width: int, fill: T): (r: seq<T>)
  ensures |r| == max(|s|, width)
  ensures r[..|s|] == s
{
  if width <= |s| then s else s + seq(width - |s|, _ => fill)
}

function join<T>(parts: seq<seq<T>>, separator: seq<T>): (r: seq<T>)
  ensures forall i | 0 <= i < |parts| :: |parts[i]| <= |r|
{
  if parts == [] then []
  else if |parts| == 1 then parts[0]
  else join(parts[..|parts| - 1], separator) + separator + parts[|parts| - 1]
} by method {
  r := [];
  for i := 0 to |parts|
    invariant r == join(parts[..i], separator)
  {
    assert parts[..i + 1][..i] == parts[..i];
    r := if i == 0 then parts[0] else r + separator + parts[i];
  }
  assert parts[..|parts|] == parts;
}

// The step of a loop that writes `whole` into an array, a piece at a time.
lemma suffix'splits<T>(whole: seq<T>, at: nat, piece: seq<T>, rest: seq<T>)
  requires at <= |whole| && whole[at..] == piece + rest
  ensures at + |piece| <= |whole| && whole[at + |piece|..] == rest
  ensures forall i {:trigger whole[i]} | at <= i < at + |piece| :: whole[i] == piece[i - at]
{
  assert whole[at..][|piece|..] == rest;
  assert forall i {:trigger whole[i]} | at <= i < at + |piece| :: whole[i] == whole[at..][i - at];
}
