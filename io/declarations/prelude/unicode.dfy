// UTF-8.

opaque function utf8(s: string): (r: bytes)
  ensures |s| <= |r| <= 4 * |s|
  ensures (forall i | 0 <= i < |s| :: s[i] as int < 0x80) ==>
            |r| == |s| && forall i {:trigger r[i]} | 0 <= i < |s| :: r[i] as int == s[i] as int
{
  utf8'from(s, 0)
} by method {
  reveal utf8();
  var size := 0;
  for i := 0 to |s|
    invariant size + |utf8'from(s, i)| == |utf8'from(s, 0)|
  {
    size := size + if s[i] <= '\U{7F}' then 1 else |utf8'char(s[i])|;
  }
  ghost var whole := utf8'from(s, 0);
  var buffer := new byte[size](_ => 0);
  var used := 0;
  for i := 0 to |s|
    invariant 0 <= used <= size && whole[used..] == utf8'from(s, i)
    invariant forall k | 0 <= k < used :: buffer[k] == whole[k]
  {
    suffix'splits(whole, used, utf8'char(s[i]), utf8'from(s, i + 1));
    used := utf8'put(buffer, used, s[i]);
  }
  return buffer[..used];
}

ghost function utf8'from(s: string, from: nat): (r: bytes)
  requires from <= |s|
  ensures |s| - from <= |r| <= 4 * (|s| - from)
  ensures (forall i | from <= i < |s| :: s[i] as int < 0x80) ==>
            |r| == |s| - from && forall i {:trigger r[i]} | 0 <= i < |r| :: r[i] as int == s[from + i] as int
  decreases |s| - from
{
  if from == |s| then [] else utf8'char(s[from]) + utf8'from(s, from + 1)
}

opaque function utf8'char(c: char): (r: bytes)
  ensures 1 <= |r| <= 4
  ensures c as int < 0x80 ==> r == [c as int as byte]
{
  var n := c as int;
  if n < 0x80 then [n as byte]
  else if n < 0x800 then [(0xC0 + n / 64) as byte, utf8'tail(n)]
  else if n < 0x1_0000 then [(0xE0 + n / 64 / 64) as byte, utf8'tail(n / 64), utf8'tail(n)]
  else [(0xF0 + n / 64 / 64 / 64) as byte, utf8'tail(n / 64 / 64), utf8'tail(n / 64), utf8'tail(n)]
}

function utf8'tail(n: int): byte {
  (0x80 + n % 64) as byte
}

method utf8'put(buffer: array<byte>, used: nat, c: char) returns (end: nat)
  requires used + |utf8'char(c)| <= buffer.Length
  modifies buffer
  ensures end == used + |utf8'char(c)|
  ensures forall k {:trigger buffer[k]} | 0 <= k < end ::
            buffer[k] == if k < used then old(buffer[k]) else utf8'char(c)[k - used]
{
  if c <= '\U{7F}' {
    buffer[used] := c as int as byte;
    return used + 1;
  }
  var encoded := utf8'char(c);
  for i := 0 to |encoded|
    invariant forall k {:trigger buffer[k]} | 0 <= k < used + i ::
                buffer[k] == if k < used then old(buffer[k]) else encoded[k - used]
  {
    buffer[used + i] := encoded[i];
  }
  return used + |encoded|;
}

// Each maximal part of an ill-formed sequence becomes one U+FFFD, as the Unicode standard recommends.
opaque function text(data: bytes): (r: string)
  ensures |r| <= |data| <= 4 * |r|
  ensures (forall i | 0 <= i < |data| :: data[i] < 0x80) ==>
            |r| == |data| && forall i {:trigger r[i]} | 0 <= i < |data| :: r[i] as int == data[i] as int
  ensures forall s {:trigger utf8(s)} | data == utf8(s) :: r == s
{
  assert forall s | data == utf8(s) :: text'from(data, 0) == s by {
    reveal utf8();
    forall s | data == utf8(s) ensures text'from(data, 0) == s {
      text'inverts(data, 0, s, 0);
    }
  }
  text'from(data, 0)
} by method {
  reveal text();
  ghost var whole := text'from(data, 0);
  var buffer := new char[|data|](_ => ' ');
  var used, at := 0, 0;
  while at < |data|
    invariant 0 <= used <= at <= |data| && used <= |whole| && whole[used..] == text'from(data, at)
    invariant forall k | 0 <= k < used :: buffer[k] == whole[k]
  {
    var width := text'width(data, at);
    buffer[used] := text'char(data, at, width);
    suffix'splits(whole, used, [buffer[used]], text'from(data, at + width));
    used, at := used + 1, at + width;
  }
  return buffer[..used];
}

ghost function text'from(data: bytes, at: nat): (r: string)
  requires at <= |data|
  ensures |r| <= |data| - at <= 4 * |r|
  ensures (forall i | at <= i < |data| :: data[i] < 0x80) ==>
            |r| == |data| - at && forall i {:trigger r[i]} | 0 <= i < |r| :: r[i] as int == data[at + i] as int
  decreases |data| - at
{
  if at == |data| then []
  else [text'char(data, at, text'width(data, at))] + text'from(data, at + text'width(data, at))
}

// How many bytes from `at` make a character, or the beginning of one; at least 1.
opaque function text'width(data: bytes, at: nat): (r: int)
  requires at < |data|
  ensures 1 <= r <= 4 && at + r <= |data|
  ensures data[at] < 0x80 ==> r == 1
{
  var lead := data[at];
  // These limits on the second byte shut out overlong forms, surrogates and what lies past U+10FFFF.
  var low: byte := if lead == 0xE0 then 0xA0 else if lead == 0xF0 then 0x90 else 0x80;
  var high: byte := if lead == 0xED then 0x9F else if lead == 0xF4 then 0x8F else 0xBF;
  if !(0xC2 <= lead <= 0xF4 && at + 1 < |data| && low <= data[at + 1] <= high) then 1
  else if !(0xE0 <= lead && at + 2 < |data| && 0x80 <= data[at + 2] <= 0xBF) then 2
  else if !(0xF0 <= lead && at + 3 < |data| && 0x80 <= data[at + 3] <= 0xBF) then 3
  else 4
}

opaque function text'char(data: bytes, at: nat, width: int): (r: char)
  requires at < |data| && width == text'width(data, at)
  ensures data[at] < 0x80 ==> r as int == data[at] as int
{
  reveal text'width();
  var lead := data[at];
  if lead < 0x80 then lead as int as char
  else if width == 2 && lead < 0xE0 then text'absorb(lead as int - 0xC0, data[at + 1]) as char
  else if width == 3 && lead < 0xF0 then
    text'absorb(text'absorb(lead as int - 0xE0, data[at + 1]), data[at + 2]) as char
  else if width == 4 then
    text'absorb(text'absorb(text'absorb(lead as int - 0xF0, data[at + 1]), data[at + 2]), data[at + 3]) as char
  else '\U{FFFD}'
}

function text'absorb(n: int, tail: byte): int {
  64 * n + tail as int - 0x80
}

lemma text'inverts(data: bytes, at: nat, s: string, from: nat)
  requires at <= |data| && from <= |s| && data[at..] == utf8'from(s, from)
  ensures text'from(data, at) == s[from..]
  decreases |s| - from
{
  if from < |s| {
    var width := |utf8'char(s[from])|;
    suffix'splits(data, at, utf8'char(s[from]), utf8'from(s, from + 1));
    text'inverts'char(data, at, s[from]);
    text'inverts(data, at + width, s, from + 1);
  }
}

lemma text'inverts'char(data: bytes, at: nat, c: char)
  requires at + |utf8'char(c)| <= |data|
  requires forall i {:trigger data[i]} | at <= i < at + |utf8'char(c)| :: data[i] == utf8'char(c)[i - at]
  ensures text'width(data, at) == |utf8'char(c)| && text'char(data, at, text'width(data, at)) == c
{
  reveal utf8'char(), text'width(), text'char();
}
