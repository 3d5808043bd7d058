// Cutting text at white space and at line ends. Each algorithm is written once, for any element type.

function trim(s: string): (r: string)
  ensures |r| <= |s|
  ensures r == [] <==> forall i | 0 <= i < |s| :: is_space(s[i])
  ensures r != [] ==> !is_space(r[0]) && !is_space(r[|r| - 1])
  ensures s != [] && !is_space(s[0]) && !is_space(s[|s| - 1]) ==> r == s
{
  trim'by(s, is_space)
}

function trim_bytes(s: bytes): (r: bytes)
  ensures |r| <= |s|
  ensures r == [] <==> forall i | 0 <= i < |s| :: is_space_bytes(s[i])
  ensures r != [] ==> !is_space_bytes(r[0]) && !is_space_bytes(r[|r| - 1])
  ensures s != [] && !is_space_bytes(s[0]) && !is_space_bytes(s[|s| - 1]) ==> r == s
{
  trim'by(s, is_space_bytes)
}

function trim'any<T>(s: seq<T>): seq<T> requires false { unreachable'value() }

function trim'by<T>(s: seq<T>, blank: T -> bool): seq<T> {
  var start := run'end(s, blank, true, 0);
  s[start..trim'end(s, blank, start, |s|)]
}

opaque function {:tailrecursion} trim'end<T>(s: seq<T>, blank: T -> bool, start: int, end: int): (r: int)
  requires 0 <= start <= end <= |s|
  ensures start <= r <= end
  ensures r > start ==> !blank(s[r - 1])
  ensures forall i | r <= i < end :: blank(s[i])
{
  if end > start && blank(s[end - 1]) then trim'end(s, blank, start, end - 1) else end
}

// Where `test` first stops giving `answer`, looking on from `start`.
opaque function {:tailrecursion} run'end<T>(s: seq<T>, test: T -> bool, answer: bool, start: int): (r: int)
  requires 0 <= start <= |s|
  ensures start <= r <= |s|
  ensures r < |s| ==> test(s[r]) != answer
  ensures forall i | start <= i < r :: test(s[i]) == answer
  decreases |s| - start
{
  if start < |s| && test(s[start]) == answer then run'end(s, test, answer, start + 1) else start
}

opaque function words(s: string): (r: seq<string>)
  ensures 2 * |r| <= |s| + 1
  ensures r == [] <==> forall i | 0 <= i < |s| :: is_space(s[i])
  ensures forall i | 0 <= i < |r| :: 0 < |r[i]| <= |s|
  ensures forall i, j | 0 <= i < |r| && 0 <= j < |r[i]| :: !is_space(r[i][j]) && r[i][j] in s
  ensures s != [] && (forall i | 0 <= i < |s| :: !is_space(s[i])) ==> r == [s]
{
  words'from(s, is_space, 0)
}

opaque function words_bytes(s: bytes): (r: seq<bytes>)
  ensures 2 * |r| <= |s| + 1
  ensures r == [] <==> forall i | 0 <= i < |s| :: is_space_bytes(s[i])
  ensures forall i | 0 <= i < |r| :: 0 < |r[i]| <= |s|
  ensures forall i, j | 0 <= i < |r| && 0 <= j < |r[i]| :: !is_space_bytes(r[i][j]) && r[i][j] in s
  ensures s != [] && (forall i | 0 <= i < |s| :: !is_space_bytes(s[i])) ==> r == [s]
{
  words'from(s, is_space_bytes, 0)
}

function words'any<T>(s: seq<T>): seq<seq<T>> requires false { unreachable'value() }

function {:tailrecursion} words'from<T>(s: seq<T>, blank: T -> bool, from: int): (r: seq<seq<T>>)
  requires 0 <= from <= |s|
  ensures 2 * |r| <= |s| - from + if from < |s| && blank(s[from]) then 0 else 1
  ensures forall i | 0 <= i < |r| :: 0 < |r[i]| <= |s|
  ensures forall i, j | 0 <= i < |r| && 0 <= j < |r[i]| :: !blank(r[i][j]) && r[i][j] in s
  ensures from == 0 < |s| && (forall i | 0 <= i < |s| :: !blank(s[i])) ==> r == [s]
  decreases |s| - from
{
  var start := run'end(s, blank, true, from);
  if start == |s| then []
  else
    var end := run'end(s, blank, false, start);
    assert start == 0 && end == |s| ==> s[start..end] == s && words'from(s, blank, end) == [];
    [s[start..end]] + words'from(s, blank, end)
}

// A line ends with LF or CRLF, which is dropped, or with the end of the text.
opaque function lines(s: string): (r: seq<string>)
  ensures |r| <= |s|
  ensures r == [] <==> s == []
  ensures forall i | 0 <= i < |r| :: |r[i]| <= |s| && '\n' !in r[i]
  ensures s != [] && '\n' !in s ==> r == [s]
{
  lines'from(s, c => c == '\n', '\r', 0)
}

opaque function lines_bytes(s: bytes): (r: seq<bytes>)
  ensures |r| <= |s|
  ensures r == [] <==> s == []
  ensures forall i | 0 <= i < |r| :: |r[i]| <= |s| && 0x0A !in r[i]
  ensures s != [] && 0x0A !in s ==> r == [s]
{
  lines'from(s, (c: byte) => c == 0x0A, 0x0D, 0)
}

function lines'any<T>(s: seq<T>): seq<seq<T>> requires false { unreachable'value() }

function {:tailrecursion} lines'from<T(==)>(s: seq<T>, is_lf: T -> bool, cr: T, from: int): (r: seq<seq<T>>)
  requires 0 <= from <= |s|
  ensures |r| <= |s| - from
  ensures forall i | 0 <= i < |r| :: |r[i]| <= |s|
  ensures forall i, j | 0 <= i < |r| && 0 <= j < |r[i]| :: !is_lf(r[i][j])
  decreases |s| - from
{
  var end := run'end(s, is_lf, false, from);
  if from == |s| then []
  else if end == |s| then [s[from..]]
  else [s[from..if end > from && s[end - 1] == cr then end - 1 else end]] + lines'from(s, is_lf, cr, end + 1)
}
