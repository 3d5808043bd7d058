// Calls the prelude functions that standard input names, and writes a line for each result.
// A sequence travels as its length and then its elements. The C backend compiles this program, unverified.
module Effects {
  import opened Prelude

  datatype Poll<T> = Ready(value: T) | Pending

  // The runtime's own. Standard input is a file, so it is always ready.
  method {:extern} {:axiom} getchar_poll() returns (p: Poll<Option<char>>)
}

module Calls {
  import opened Prelude
  import Effects

  // In hexadecimal, and followed by a space.
  method ReadInt() returns (n: int)
    decreases *
  {
    var sign := 1;
    n := 0;
    while true
      decreases *
    {
      var next := Effects.getchar_poll();
      var c := next.value.value;
      if c == ' ' {
        return sign * n;
      } else if c == '-' {
        sign := -1;
      } else {
        n := 16 * n + c as int - (if c <= '9' then '0' as int else 'a' as int - 10);
      }
    }
  }

  method WriteInt(n: int) {
    print n, " ";
  }

  method ReadInts() returns (s: seq<int>)
    decreases *
  {
    var length := ReadInt();
    var buffer := new int[length](_ => 0);
    for i := 0 to length {
      buffer[i] := ReadInt();
    }
    return buffer[..];
  }

  method ReadRows() returns (rows: seq<seq<int>>)
    decreases *
  {
    var length := ReadInt();
    rows := [];
    for i := 0 to length {
      var row := ReadInts();
      rows := rows + [row];
    }
  }

  method WriteInts(s: seq<int>) {
    WriteInt(|s|);
    for i := 0 to |s| {
      WriteInt(s[i]);
    }
  }

  method WriteRows(rows: seq<seq<int>>) {
    WriteInt(|rows|);
    for i := 0 to |rows| {
      WriteInts(rows[i]);
    }
  }

  function Each<A, B>(s: seq<A>, f: A -> B): seq<B> { seq(|s|, i => f(s[i])) }
  function Chars(s: seq<int>): string { Each(s, (n: int) => n as char) }
  function Bytes(s: seq<int>): bytes { Each(s, (n: int) => n as byte) }
  function OfChars(s: string): seq<int> { Each(s, (c: char) => c as int) }
  function OfBytes(s: bytes): seq<int> { Each(s, (c: byte) => c as int) }
  function OfBool(b: bool): int { if b then 1 else 0 }
  function OfOption(n: Option<int>): seq<int> { if n.Some? then [n.value] else [] }

  function Ratio(m: int, n: int): real { m as real / n as real }
  function Scaled(x: Option<real>): Option<int> {
    if x.Some? then Some((x.value * pow(2, 1074) as real).Floor) else None
  }

  function Keyed<K(==)>(s: seq<K>, i: int := 0, m: map<K, bool> := map[]): map<K, bool> {
    if i == |s| then m else Keyed(s, i + 1, m[s[i] := true])
  }

  function Errors(): seq<IoError> {
    [NotFound, Denied, Exists, Closed, TimedOut, TooLong, IsDirectory, NotDirectory, NotEmpty, NoSpace, Invalid,
     BrokenPipe, Refused, Reset, AddressInUse, Unreachable, TooManyOpen, Other(5, "as given")]
  }

  // Whatever its signature, a call brings two integers, two sequences and a sequence of sequences.
  method Call(name: string, m: int, n: int, a: seq<int>, b: seq<int>, rows: seq<seq<int>>) {
    match name
    case "abs" => WriteInt(abs(m));
    case "min" => WriteInt(min(m, n));
    case "max" => WriteInt(max(m, n));
    case "pow" => WriteInt(pow(m, n));
    case "log" => WriteInt(log(m, n));
    case "sum" => WriteInt(sum(a));
    case "to_f32" => WriteInt(to_f32(Ratio(m, n)).f32'bits);
    case "to_f64" => WriteInt(to_f64(Ratio(m, n)).f64'bits);
    case "from_f32" => WriteInts(OfOption(Scaled(from_f32(f32'of(m)))));
    case "from_f64" => WriteInts(OfOption(Scaled(from_f64(f64'of(m)))));
    case "bit_and" => WriteInt(bit_and(m, n));
    case "bit_or" => WriteInt(bit_or(m, n));
    case "bit_xor" => WriteInt(bit_xor(m, n));
    case "bit_not" => WriteInt(bit_not(m));
    case "shift_left" => WriteInt(shift_left(m, n));
    case "shift_right" => WriteInt(shift_right(m, n));
    case "show" => WriteInts(OfChars(show(m)));
    case "parse_int" => WriteInts(OfOption(parse_int(Chars(a))));
    case "parse_int_bytes" => WriteInts(OfOption(parse_int_bytes(Bytes(a))));
    case "utf8" => WriteInts(OfBytes(utf8(Chars(a))));
    case "text" => WriteInts(OfChars(text(Bytes(a))));
    case "describe" => WriteRows(Each(Errors(), error => OfChars(describe(error))));
    case "is_digit" => WriteInt(OfBool(is_digit(m as char)));
    case "is_digit_bytes" => WriteInt(OfBool(is_digit_bytes(m as byte)));
    case "is_letter" => WriteInt(OfBool(is_letter(m as char)));
    case "is_letter_bytes" => WriteInt(OfBool(is_letter_bytes(m as byte)));
    case "is_space" => WriteInt(OfBool(is_space(m as char)));
    case "is_space_bytes" => WriteInt(OfBool(is_space_bytes(m as byte)));
    case "lower" => WriteInts(OfChars(lower(Chars(a))));
    case "lower_bytes" => WriteInts(OfBytes(lower_bytes(Bytes(a))));
    case "upper" => WriteInts(OfChars(upper(Chars(a))));
    case "upper_bytes" => WriteInts(OfBytes(upper_bytes(Bytes(a))));
    case "trim" => WriteInts(OfChars(trim(Chars(a))));
    case "trim_bytes" => WriteInts(OfBytes(trim_bytes(Bytes(a))));
    case "words" => WriteRows(Each(words(Chars(a)), OfChars));
    case "words_bytes" => WriteRows(Each(words_bytes(Bytes(a)), OfBytes));
    case "lines" => WriteRows(Each(lines(Chars(a)), OfChars));
    case "lines_bytes" => WriteRows(Each(lines_bytes(Bytes(a)), OfBytes));
    case "starts_with" => WriteInt(OfBool(starts_with(Chars(a), Chars(b))));
    case "ends_with" => WriteInt(OfBool(ends_with(Chars(a), Chars(b))));
    case "contains" => WriteInt(OfBool(contains(Bytes(a), Bytes(b))));
    case "index_of" => WriteInt(match index_of(Chars(a), Chars(b)) case Some(i) => i case None => -1);
    case "split" => WriteRows(Each(split(Chars(a), Chars(b)), OfChars));
    case "join" => WriteInts(join(rows, a));
    case "reverse" => WriteInts(reverse(a));
    case "repeat" => WriteInts(repeat(a, m));
    case "pad_left" => WriteInts(pad_left(a, m, n));
    case "pad_right" => WriteInts(pad_right(a, m, n));
    case "lex_less" => WriteInt(OfBool(lex_less(Chars(a), Chars(b))));
    case "lex_less_bytes" => WriteInt(OfBool(lex_less_bytes(Bytes(a), Bytes(b))));
    case "sorted_by" => WriteInts(sorted_by(a, (x: int, y: int) => x % m < y % m));
    case "sorted" => WriteInts(sorted(a));
    case "sorted_chars" => WriteInts(OfChars(sorted_chars(Chars(a))));
    case "sorted_bytes" => WriteInts(OfBytes(sorted_bytes(Bytes(a))));
    case "sorted_strings" => WriteRows(Each(sorted_strings(Each(rows, Chars)), OfChars));
    case "sorted_byte_strings" => WriteRows(Each(sorted_byte_strings(Each(rows, Bytes)), OfBytes));
    case "sorted_keys" => WriteInts(sorted_keys(Keyed(a)));
    case "sorted_keys_chars" => WriteInts(OfChars(sorted_keys_chars(Keyed(Chars(a)))));
    case "sorted_keys_bytes" => WriteInts(OfBytes(sorted_keys_bytes(Keyed(Bytes(a)))));
    case "sorted_keys_strings" => WriteRows(Each(sorted_keys_strings(Keyed(Each(rows, Chars))), OfChars));
    case "sorted_keys_byte_strings" => WriteRows(Each(sorted_keys_byte_strings(Keyed(Each(rows, Bytes))), OfBytes));
    case "sorted_elements" => WriteInts(sorted_elements(Keyed(a).Keys));
    case "sorted_elements_chars" => WriteInts(OfChars(sorted_elements_chars(Keyed(Chars(a)).Keys)));
    case "sorted_elements_bytes" => WriteInts(OfBytes(sorted_elements_bytes(Keyed(Bytes(a)).Keys)));
    case "sorted_elements_strings" => WriteRows(Each(sorted_elements_strings(Keyed(Each(rows, Chars)).Keys), OfChars));
    case "sorted_elements_byte_strings" =>
      WriteRows(Each(sorted_elements_byte_strings(Keyed(Each(rows, Bytes)).Keys), OfBytes));
    case "get" => WriteInt(get(map k | k in a :: k * k, m, n));
    case _ =>
  }

  method Main()
    decreases *
  {
    var name := ReadInts();
    while name != []
      decreases *
    {
      var m := ReadInt();
      var n := ReadInt();
      var a := ReadInts();
      var b := ReadInts();
      var rows := ReadRows();
      Call(Chars(name), m, n, a, b, rows);
      print "\n";
      name := ReadInts();
    }
  }
}
