// What a program can conclude from the prelude's contracts. No body here holds a hint, since a program has
// no way to give one.
module Clients {
  import opened Prelude

  lemma handles()
    ensures stdin != stdout && stdout != stderr && stdin != stderr
    ensures Some(1).ok() && Success(1).ok() && Ok(1).ok()
  {}

  function fits(a: u8, b: i8): (i16, cstring) { (a * b, "name") }

  lemma extremes(a: int, b: int)
    ensures min(a, b) + max(a, b) == a + b && max(a, b) - min(a, b) == abs(a - b)
  {}

  lemma powers(k: nat, n: nat)
    ensures pow(10, k) > 0 && pow(10, k + 1) == 10 * pow(10, k) && 0 <= n / pow(10, k) % 10 < 10
    ensures pow(n, 2) == n * n && pow(10, 9) == 1_000_000_000
  {}

  lemma powers_of_two()
    ensures pow(2, 7) == 128 && pow(2, 31) == 0x8000_0000 && pow(2, 63) == 0x8000_0000_0000_0000
  {}

  lemma logarithms(n: int)
    requires n >= 1
    ensures pow(10, log(10, n)) <= n < pow(10, log(10, n) + 1)
    ensures log(10, n) == if n < 10 then 0 else log(10, n / 10) + 1
    ensures log(2, 256) == 8
  {}

  lemma decimal_by_position(n: nat, s: string)
    requires |s| == if n == 0 then 1 else log(10, n) + 1
    requires forall k {:trigger s[k]} | 0 <= k < |s| :: s[k] as int == 48 + n / pow(10, |s| - 1 - k) % 10
    ensures forall k | 0 <= k < |s| :: is_digit(s[k])
    ensures n == 7 ==> s == "7"
    ensures n == 409 ==> |s| == 3
  {}

  method total(xs: seq<int>) returns (r: int)
    ensures r == sum(xs)
  {
    r := 0;
    for i := 0 to |xs|
      invariant r == sum(xs[..i])
    {
      r := r + xs[i];
    }
  }

  lemma sums(xs: seq<int>, ys: seq<nat>, x: int)
    ensures sum(xs + [x]) == sum(xs) + x && sum(xs + ys) == sum(xs) + sum(ys)
    ensures sum(ys) >= 0 && sum([1, 2, 3]) == 6
  {}

  function size_of(s: string): int { |s| + 8 }

  lemma totals(m: map<int, string>, key: int, s: string)
    ensures sum_by<int, string>(map[], size_of) == 0
    ensures key !in m ==> sum_by(m[key := s], size_of) == sum_by(m, size_of) + |s| + 8
    ensures key in m ==> sum_by(m - {key}, size_of) == sum_by(m, size_of) - size_of(m[key])
  {}

  function masked(n: int): byte { bit_and(n, 0xFF) as byte }

  function mixed(a: byte, b: byte): byte { bit_xor(a as int, b as int) as byte }

  function hashed(h: u32, c: byte): u32 { bit_and(bit_xor(h, c as int) * 16_777_619, 0xFFFF_FFFF) }

  function packed(high: byte, low: u16): u32 { bit_or(shift_left(high as int, 24), low) }

  function scrambled(x: u64): u64 { bit_xor(x, shift_right(x, 7)) }

  function top(x: u32): byte { shift_right(x, 24) as byte }

  lemma bits(a: nat, b: nat, n: int)
    ensures bit_and(a, b) <= min(a, b) && max(a, b) <= bit_or(a, b) <= a + b && bit_xor(n, n) == 0
    ensures bit_and(n, 1) == n % 2 && bit_not(bit_not(n)) == n
    ensures bit_and(n, 0xFF) == n % 256 && bit_xor(n, -1) == bit_not(n) && bit_or(n, 0) == n
  {}

  lemma numerals(n: int, m: int)
    ensures |show(n)| >= 1 && '\n' !in show(n) && parse_int(show(n)) == Some(n)
    ensures parse_int_bytes(utf8(show(n))) == Some(n)
    ensures 0 <= n < 10 ==> |show(n)| == 1
    ensures show(409) == "409" && show(-7) == "-7"
  {}

  function numeral_for_c(n: int): cstring { show(n) }

  lemma parsing(s: string)
    ensures s != [] && (forall i | 0 <= i < |s| :: is_digit(s[i])) ==> parse_int(s).Some? && parse_int(s).value >= 0
    ensures parse_int("") == None && parse_int("-") == None && parse_int("12a") == None
  {}

  lemma parsing_a_digit(c: char)
    ensures is_digit(c) ==> parse_int([c]) == Some(c as int - '0' as int)
  {}

  lemma encoding(s: string, data: bytes)
    ensures text(utf8(s)) == s && (utf8(s) == [] <==> s == []) && (text(data) == [] <==> data == [])
    ensures |text(data)| <= |data| && utf8("ok") == [0x6F, 0x6B] && text([0x6F, 0x6B]) == "ok"
  {}

  lemma errors()
    ensures describe(NotFound) != [] && describe(Other(5, "why")) == "why"
  {}

  lemma affixes(s: string, t: string)
    ensures starts_with(s + t, s) && ends_with(s + t, t)
    ensures starts_with(s, "GET ") ==> |s| >= 4 && s[0] == 'G' && s == "GET " + s[4..]
    ensures ends_with(s, t) ==> s == s[..|s| - |t|] + t
  {}

  function key_and_value(line: string): (r: Option<(string, string)>)
    ensures r.Some? ==> line == r.value.0 + ": " + r.value.1
  {
    match index_of(line, ": ")
    case None => None
    case Some(i) => Some((line[..i], line[i + 2..]))
  }

  lemma first_occurrence(s: bytes, part: bytes, j: nat)
    requires j + |part| <= |s| && s[j..j + |part|] == part
    ensures contains(s, part) && index_of(s, part).value <= j
  {}

  lemma one_element(s: string)
    ensures contains(s, "=") <==> '=' in s
    ensures contains(s, "=") ==> s[index_of(s, "=").value] == '=' && '=' !in s[..index_of(s, "=").value]
  {}

  lemma pieces(s: string)
    ensures |split(s, ",")| >= 1 && join(split(s, ","), ",") == s && starts_with(s, split(s, ",")[0])
    ensures forall piece | piece in split(s, ",") :: ',' !in piece && |piece| <= |s|
    ensures ',' in s ==> |split(s, ",")| >= 2
    ensures ',' !in s ==> split(s, ",") == [s]
  {}

  lemma joining(a: string, b: string, parts: seq<string>)
    ensures join([], a) == [] && join([a], ",") == a && join([a, b], ",") == a + "," + b
    ensures parts != [] ==> join(parts + [a], ",") == join(parts, ",") + "," + a
  {}

  lemma reversing<T>(s: seq<T>)
    ensures reverse(reverse(s)) == s && (s != [] ==> reverse(s)[0] == s[|s| - 1])
  {}

  lemma filling(s: string, n: int)
    ensures |repeat("-", n)| == max(n, 0) && |repeat("ab", 3)| == 6 && forall c | c in repeat("-", n) :: c == '-'
    ensures |pad_left(s, n, ' ')| >= n && ends_with(pad_left(s, n, ' '), s) && starts_with(pad_right(s, n, ' '), s)
    ensures pad_left("7", 3, '0') == "007"
  {}

  lemma trimming(s: string, data: bytes)
    ensures trim(trim(s)) == trim(s) && |trim(s)| <= |s| && forall c | c in trim(s) :: c in s
    ensures trim_bytes(data) != [] ==> trim_bytes(data)[0] != 0x20
  {}

  lemma cutting(s: string, data: bytes)
    ensures forall word | word in words(s) :: |word| > 0 && ' ' !in word && trim(word) == word
    ensures forall i | 0 <= i < |words_bytes(data)| :: words_bytes(data)[i] != []
    ensures words(s) == [] <==> trim(s) == []
    ensures forall line | line in lines(s) :: '\n' !in line
    ensures |lines_bytes(data)| <= |data|
  {}

  lemma cases(s: string, data: bytes)
    ensures lower(lower(s)) == lower(s) && lower(upper(s)) == lower(s) && |upper_bytes(data)| == |data|
    ensures lower("Hi!") == "hi!" && upper_bytes(lower_bytes(data)) == upper_bytes(data)
  {}

  lemma dictionary_order(a: string, b: string, c: string)
    ensures !lex_less(a, a) && (lex_less(a, b) || a == b || lex_less(b, a))
    ensures lex_less(a, b) && lex_less(b, c) ==> lex_less(a, c)
    ensures lex_less("apple", "apply") && !lex_less("b", "ab") && lex_less(a, a + "x")
  {}

  lemma byte_order(a: bytes, b: bytes, c: bytes)
    ensures !lex_less_bytes(a, a) && (lex_less_bytes(a, b) || a == b || lex_less_bytes(b, a))
    ensures lex_less_bytes(a, b) && lex_less_bytes(b, c) ==> lex_less_bytes(a, c)
  {}

  function least(xs: seq<int>): (r: int)
    requires xs != []
    ensures r in xs && forall x | x in xs :: r <= x
  {
    sorted(xs)[0]
  }

  lemma sorting(xs: seq<int>, s: string, data: bytes)
    ensures multiset(sorted(xs)) == multiset(xs) && forall x :: x in sorted(xs) <==> x in xs
    ensures forall i, j | 0 <= i <= j < |xs| :: sorted(xs)[i] <= sorted(xs)[j]
    ensures |s| > 1 ==> sorted_chars(s)[0] <= sorted_chars(s)[1]
    ensures |data| > 1 ==> sorted_bytes(data)[0] <= sorted_bytes(data)[1]
  {}

  lemma sorting_text(names: seq<string>, keys: seq<bytes>)
    ensures forall i, j | 0 <= i <= j < |names| :: !lex_less(sorted_strings(names)[j], sorted_strings(names)[i])
    ensures |keys| > 1 ==> !lex_less_bytes(sorted_byte_strings(keys)[1], sorted_byte_strings(keys)[0])
  {}

  function ranking(counts: seq<(string, int)>): (r: seq<(string, int)>)
    ensures forall i, j | 0 <= i < j < |r| :: r[i].1 >= r[j].1
  {
    sorted_by(counts, (a: (string, int), b: (string, int)) => a.1 > b.1 || (a.1 == b.1 && lex_less(a.0, b.0)))
  }

  function by_count(m: map<string, int>): (r: seq<string>)
    ensures |r| == |m| && forall i | 0 <= i < |r| :: r[i] in m
    ensures forall i, j | 0 <= i < j < |r| :: m[r[i]] >= m[r[j]]
  {
    sorted_by(sorted_keys_strings(m), (a: string, b: string) => get(m, a, 0) > get(m, b, 0))
  }

  lemma any_comparison<T>(s: seq<T>, less: (T, T) -> bool)
    ensures multiset(sorted_by(s, less)) == multiset(s)
  {}

  lemma keys(m: map<string, int>)
    ensures |sorted_keys_strings(m)| == |m| && forall k :: k in m <==> k in sorted_keys_strings(m)
    ensures forall i | 0 <= i < |m| :: sorted_keys_strings(m)[i] in m
    ensures forall i, j | 0 <= i < j < |m| :: sorted_keys_strings(m)[i] != sorted_keys_strings(m)[j]
  {}

  lemma other_keys(a: map<nat, bool>, b: map<char, bool>, c: map<byte, bool>, d: map<bytes, bool>)
    ensures forall k | k in sorted_keys(a) :: k >= 0 && k in a
    ensures forall k | k in sorted_keys_chars(b) :: k in b
    ensures forall k | k in c :: k in sorted_keys_bytes(c)
    ensures forall k | k in sorted_keys_byte_strings(d) :: k in d
  {}

  function greatest(s: set<int>): (r: int)
    requires |s| > 0
    ensures r in s && forall x | x in s :: x <= r
  {
    sorted_elements(s)[|s| - 1]
  }

  function counted(m: map<string, int>, word: string): (r: map<string, int>)
    requires forall k | k in m :: m[k] > 0
    ensures forall k | k in r :: r[k] > 0
  {
    m[word := get(m, word, 0) + 1]
  }
}
