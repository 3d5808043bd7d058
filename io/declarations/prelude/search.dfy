// Finding one sequence in another, in linear time by the method of Knuth, Morris and Pratt.

opaque function index_of<T(==)>(s: seq<T>, part: seq<T>): (r: Option<nat>)
  ensures r.Some? ==> r.value + |part| <= |s| && s[r.value..r.value + |part|] == part
  ensures r.Some? ==> s == s[..r.value] + part + s[r.value + |part|..]
  ensures forall i, j {:trigger s[i..j]} | 0 <= i <= j <= |s| && s[i..j] == part :: r.Some? && r.value <= i
  ensures part <= s <==> r == Some(0)
  ensures |part| == 1 ==> (r.Some? <==> part[0] in s)
  ensures |part| == 1 && r.Some? ==> s[r.value] == part[0] && forall i | 0 <= i < r.value :: s[i] != part[0]
{
  var r := search'from(s, part, 0);
  search'meaning(s, part, r);
  r
}

predicate contains<T(==)>(s: seq<T>, part: seq<T>) {
  index_of(s, part).Some?
}

// Whether s[start..end] is a prefix of `part`.
ghost predicate search'agrees<T>(s: seq<T>, part: seq<T>, start: int, end: int) {
  && 0 <= start <= end <= |s|
  && end - start <= |part|
  && forall i {:trigger s[i]} | start <= i < end :: s[i] == part[i - start]
}

ghost predicate search'occurs<T>(s: seq<T>, part: seq<T>, start: int) {
  search'agrees(s, part, start, start + |part|)
}

ghost predicate search'is'first<T>(s: seq<T>, part: seq<T>, from: nat, r: Option<nat>) {
  && (r.Some? ==> from <= r.value && search'occurs(s, part, r.value))
  && forall start | from <= start && search'occurs(s, part, start) :: r.Some? && r.value <= start
}

lemma search'meaning<T>(s: seq<T>, part: seq<T>, r: Option<nat>)
  requires search'is'first(s, part, 0, r)
  ensures r.Some? ==> r.value + |part| <= |s| && s[r.value..r.value + |part|] == part
  ensures forall i, j {:trigger s[i..j]} | 0 <= i <= j <= |s| && s[i..j] == part :: search'occurs(s, part, i)
  ensures part <= s <==> search'occurs(s, part, 0)
  ensures |part| == 1 ==> forall i {:trigger s[i]} | 0 <= i < |s| && s[i] == part[0] :: search'occurs(s, part, i)
{}

opaque function search'from<T(==)>(s: seq<T>, part: seq<T>, from: nat): (r: Option<nat>)
  requires from <= |s|
  ensures search'is'first(s, part, from, r)
  decreases |s| - from
{
  if search'occurs(s, part, from) then Some(from)
  else if from == |s| then None
  else search'from(s, part, from + 1)
} by method {
  var shifts := search'shifts(part);
  var start: nat, end := from, from;
  while end - start < |part| && end < |s|
    invariant search'is'longest(s, part, from, start, end) && search'are'shifts(part, shifts[..], |part|)
    invariant forall earlier | from <= earlier < start :: !search'occurs(s, part, earlier)
    decreases |s| - end
  {
    end := end + 1;
    start := search'advance(s, part, shifts, from, start, end);
  }
  r := if end - start == |part| then Some(start) else None;
  assert r.Some? ==> search'occurs(s, part, start);
}

// Whether s[start..end] is the longest prefix of `part` that s[from..end] ends with.
ghost predicate search'is'longest<T>(s: seq<T>, part: seq<T>, from: int, start: int, end: int) {
  && 0 <= from <= start
  && search'agrees(s, part, start, end)
  && forall earlier | from <= earlier < start :: !search'agrees(s, part, earlier, end)
}

// shifts[n] is how far `part` must slide before it can agree again with its own first n elements.
ghost predicate search'are'shifts<T>(part: seq<T>, shifts: seq<int>, known: int) {
  && |shifts| == |part|
  && forall n {:trigger shifts[n]} | 1 <= n <= known && n < |part| :: search'is'longest(part, part, 1, shifts[n], n)
}

method search'shifts<T(==)>(part: seq<T>) returns (shifts: array<int>)
  ensures search'are'shifts(part, shifts[..], |part|)
{
  shifts := new int[|part|](_ => 1);
  var n := 1;
  while n + 1 < |part|
    invariant n >= 1 && search'are'shifts(part, shifts[..], n)
  {
    shifts[n + 1] := search'advance(part, part, shifts, 1, shifts[n], n + 1);
    n := n + 1;
  }
}

// Takes the element before `end` into the match, sliding `part` as little as will do.
method search'advance<T(==)>(s: seq<T>, part: seq<T>, shifts: array<int>, ghost from: int, start: int, end: int)
  returns (next: nat)
  requires end <= |s| && end - start <= |part|
  requires search'is'longest(s, part, from, start, end - 1) && search'are'shifts(part, shifts[..], end - 1 - start)
  ensures start <= next && search'is'longest(s, part, from, next, end)
  ensures forall skipped | start <= skipped < next :: !search'occurs(s, part, skipped)
{
  var last := end - 1;
  next := start;
  assert forall earlier | search'agrees(s, part, earlier, end) && earlier < end ::
      search'agrees(s, part, earlier, last);
  while next < end && s[last] != part[last - next]
    invariant start <= next <= end && (next < end ==> search'agrees(s, part, next, last))
    invariant forall earlier | from <= earlier < next :: !search'agrees(s, part, earlier, end)
    decreases end - next
  {
    if next == last {
      next := end;
    } else {
      search'slides(s, part, next, end, shifts[..][last - next]);
      next := next + shifts[last - next];
    }
  }
  assert forall skipped | start <= skipped < next && search'occurs(s, part, skipped) ::
      search'agrees(s, part, skipped, end);
}

lemma search'slides<T>(s: seq<T>, part: seq<T>, start: int, end: int, shift: int)
  requires search'agrees(s, part, start, end - 1) && search'is'longest(part, part, 1, shift, end - 1 - start)
  ensures search'agrees(s, part, start + shift, end - 1)
  ensures forall skipped | start < skipped < start + shift :: !search'agrees(s, part, skipped, end)
{
  forall skipped | start < skipped < start + shift
    ensures !search'agrees(s, part, skipped, end)
  {
    assert !search'agrees(part, part, skipped - start, end - 1 - start);
    var i :| skipped - start <= i < end - 1 - start && part[i] != part[i - (skipped - start)];
    assert s[start + i] == part[i];
  }
}

opaque function split<T(==)>(s: seq<T>, separator: seq<T>): (r: seq<seq<T>>)
  requires |separator| > 0
  ensures 1 <= |r| <= |s| + 1
  ensures forall i {:trigger r[i]} | 0 <= i < |r| :: |r[i]| <= |s|
  ensures split'accounts(s, separator, r)
{
  split'facts(s, separator, 0);
  reveal index_of();
  split'from(s, separator, 0)
}

// These facts are costly and seldom needed, so they stand apart, where a proof can hide them.
ghost predicate split'accounts<T>(s: seq<T>, separator: seq<T>, r: seq<seq<T>>) {
  && |r| >= 1
  && join(r, separator) == s
  && r[0] == (if contains(s, separator) then s[..index_of(s, separator).value] else s)
  && (|r| > 1 <==> contains(s, separator))
  && forall i {:trigger r[i]} | 0 <= i < |r| :: !contains(r[i], separator)
}

function {:tailrecursion} split'from<T(==)>(s: seq<T>, separator: seq<T>, from: nat): (r: seq<seq<T>>)
  requires |separator| > 0 && from <= |s|
  ensures 1 <= |r| <= |s| - from + 1
  decreases |s| - from
{
  var found := search'from(s, separator, from);
  if found.None? then [s[from..]] else [s[from..found.value]] + split'from(s, separator, found.value + |separator|)
}

lemma split'facts<T>(s: seq<T>, separator: seq<T>, from: nat)
  requires |separator| > 0 && from <= |s|
  ensures var r := split'from(s, separator, from);
          && join(r, separator) == s[from..]
          && forall i | 0 <= i < |r| :: search'from(r[i], separator, 0).None?
  decreases |s| - from
{
  var found := search'from(s, separator, from);
  var end := if found.Some? then found.value else |s|;
  var inner := search'from(s[from..end], separator, 0);
  if inner.Some? {
    search'within(s, separator, from, end, inner.value);
  } else if found.Some? {
    var next := end + |separator|;
    var rest := split'from(s, separator, next);
    split'facts(s, separator, next);
    join'prepend(s[from..end], rest, separator);
    assert s[from..] == s[from..end] + separator + s[next..];
  } else {
    assert s[from..end] == s[from..];
  }
}

lemma search'within<T>(s: seq<T>, part: seq<T>, from: nat, end: nat, start: nat)
  requires from <= end <= |s| && search'occurs(s[from..end], part, start)
  ensures search'occurs(s, part, from + start)
{
  assert forall i {:trigger s[i]} | from <= i < end :: s[i] == s[from..end][i - from];
}

lemma join'prepend<T>(first: seq<T>, rest: seq<seq<T>>, separator: seq<T>)
  requires rest != []
  ensures join([first] + rest, separator) == first + separator + join(rest, separator)
{
  var most := rest[..|rest| - 1];
  assert ([first] + rest)[..|rest|] == [first] + most;
  if most != [] {
    join'prepend(first, most, separator);
  }
}
