// Classes and case of ASCII characters. Every other character is in no class and has no case.
//
// The translator replaces a call of `f` by one of `f_bytes`, `f_chars`, `f_strings` or `f_byte_strings`
// where the first argument's type asks for it. Until that type is known, `f'any` stands in.

predicate is_digit(c: char) {
  '0' <= c <= '9'
}

predicate is_digit_bytes(c: byte) {
  0x30 <= c <= 0x39
}

predicate is_digit'any<T>(c: T) requires false { unreachable'value() }

predicate is_letter(c: char) {
  'A' <= c <= 'Z' || 'a' <= c <= 'z'
}

predicate is_letter_bytes(c: byte) {
  0x41 <= c <= 0x5A || 0x61 <= c <= 0x7A
}

predicate is_letter'any<T>(c: T) requires false { unreachable'value() }

// Space, tab, line feed, vertical tab, form feed and carriage return.
predicate is_space(c: char) {
  c == ' ' || '\t' <= c <= '\r'
}

predicate is_space_bytes(c: byte) {
  c == 0x20 || 0x09 <= c <= 0x0D
}

predicate is_space'any<T>(c: T) requires false { unreachable'value() }

opaque function lower(s: string): (r: string)
  ensures |r| == |s|
  ensures forall i {:trigger r[i]} | 0 <= i < |s| :: r[i] == lower'char(s[i])
{
  seq(|s|, i requires 0 <= i < |s| => lower'char(s[i]))
}

opaque function lower_bytes(s: bytes): (r: bytes)
  ensures |r| == |s|
  ensures forall i {:trigger r[i]} | 0 <= i < |s| :: r[i] == lower'byte(s[i])
{
  seq(|s|, i requires 0 <= i < |s| => lower'byte(s[i]))
}

function lower'any<T>(s: seq<T>): seq<T> requires false { unreachable'value() }

function lower'char(c: char): char {
  if 'A' <= c <= 'Z' then (c as int + 0x20) as char else c
}

function lower'byte(c: byte): byte {
  if 0x41 <= c <= 0x5A then c + 0x20 else c
}

opaque function upper(s: string): (r: string)
  ensures |r| == |s|
  ensures forall i {:trigger r[i]} | 0 <= i < |s| :: r[i] == upper'char(s[i])
{
  seq(|s|, i requires 0 <= i < |s| => upper'char(s[i]))
}

opaque function upper_bytes(s: bytes): (r: bytes)
  ensures |r| == |s|
  ensures forall i {:trigger r[i]} | 0 <= i < |s| :: r[i] == upper'byte(s[i])
{
  seq(|s|, i requires 0 <= i < |s| => upper'byte(s[i]))
}

function upper'any<T>(s: seq<T>): seq<T> requires false { unreachable'value() }

function upper'char(c: char): char {
  if 'a' <= c <= 'z' then (c as int - 0x20) as char else c
}

function upper'byte(c: byte): byte {
  if 0x61 <= c <= 0x7A then c - 0x20 else c
}

// Each byte as the character of the same number, so that a fact about strings serves for bytes too.
opaque function bytes'widened(s: bytes): (r: string)
  ensures |r| == |s|
  ensures forall i {:trigger r[i]} {:trigger s[i]} | 0 <= i < |s| :: r[i] as int == s[i] as int
{
  seq(|s|, i requires 0 <= i < |s| => s[i] as int as char)
}
