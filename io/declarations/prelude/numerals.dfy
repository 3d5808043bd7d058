// Integers in decimal. Long numerals are halved, since going digit by digit takes quadratic time.

function show(n: int): (r: string)
  ensures |r| >= if n < 0 then 2 else 1
  ensures r[0] == '-' <==> n < 0
  ensures r[0] == '0' <==> n == 0
  ensures forall i | 0 <= i < |r| :: is_digit(r[i]) || (i == 0 && n < 0)
{
  if n < 0 then "-" + show'digits(-n, 1) else show'digits(n, 1)
} by method {
  r := show'halving(abs(n), 1);
  if n < 0 {
    r := "-" + r;
  }
}

// The digits of `n`, after enough zeros to fill `width`.
function {:tailrecursion} show'digits(n: nat, width: int): (r: string)
  ensures |r| >= 1
  ensures forall i | 0 <= i < |r| :: is_digit(r[i])
  ensures width <= 1 ==> (r[0] == '0' <==> n == 0)
{
  if n < 10 && width <= 1 then [(0x30 + n) as char] else show'digits(n / 10, width - 1) + [(0x30 + n % 10) as char]
}

method show'halving(n: nat, width: int) returns (r: string)
  ensures r == show'digits(n, width)
{
  if n < 1_000_000_000_000_000_000 {
    return show'digits(n, width);
  }
  var count, power := show'cut(n);
  show'halves(n, count, power, width);
  var high := show'halving(n / power, width - count);
  var low := show'halving(n % power, count);
  return high + low;
}

// A power of ten with at least half as many digits as `n`.
method show'cut(n: int) returns (count: int, power: int)
  requires n >= 10
  ensures count >= 1 && 10 <= power == pow(10, count) <= n
{
  count, power := 1, 10;
  while power * power <= n
    invariant count >= 1 && 10 <= power == pow(10, count) <= n
    decreases n - power
  {
    pow'add(10, count, count);
    product'grows(2, power, power);
    count, power := count + count, power * power;
  }
}

lemma show'halves(n: int, count: int, power: int, width: int)
  requires count >= 1 && 10 <= power == pow(10, count) <= n
  ensures 0 <= n / power < n && 0 <= n % power < n
  ensures show'digits(n, width) == show'digits(n / power, width - count) + show'digits(n % power, count)
{
  quotient'bounds(n, power);
  pow'scales(n / power, 10, count);
  show'splits(n, n / power, n % power, count, width);
}

lemma show'splits(n: nat, high: nat, low: nat, count: nat, width: int)
  requires high >= 1 && count >= 1 && low < pow(10, count) && n == pow'scaled(high, 10, count) + low
  ensures show'digits(n, width) == show'digits(high, width - count) + show'digits(low, count)
  decreases count
{
  assert n >= 10 && n / 10 == pow'scaled(high, 10, count - 1) + low / 10 && n % 10 == low % 10;
  if count > 1 {
    show'splits(n / 10, high, low / 10, count - 1, width - 1);
  }
}

// Reads an optional sign and one or more digits, with nothing around them.
opaque function parse_int(s: string): (r: Option<int>)
  ensures r.Some? <==> s != [] && is_digit(s[|s| - 1])
                       && forall i | 0 <= i < |s| :: is_digit(s[i]) || (i == 0 && (s[i] == '-' || s[i] == '+'))
  ensures r.Some? ==> if s[0] == '-' then r.value <= 0 else r.value >= 0
  ensures r.Some? && |s| == 1 ==> r.value == s[0] as int - 0x30
  ensures forall n {:trigger show(n)} | s == show(n) :: r == Some(n)
{
  var start := if s != [] && (s[0] == '-' || s[0] == '+') then 1 else 0;
  if start < |s| && forall i | start <= i < |s| :: is_digit(s[i]) then
    var magnitude := parse'digits(s, start, |s|);
    assert forall n | s == show(n) :: magnitude == abs(n) by {
      forall n | s == show(n) ensures magnitude == abs(n) {
        parse'inverts(s, start, |s|, abs(n), 1);
      }
    }
    Some(if s[0] == '-' then -magnitude else magnitude)
  else None
}

opaque function parse_int_bytes(s: bytes): (r: Option<int>)
  ensures r.Some? <==> s != [] && is_digit_bytes(s[|s| - 1])
                       && forall i | 0 <= i < |s| ::
                            is_digit_bytes(s[i]) || (i == 0 && (s[i] == 0x2D || s[i] == 0x2B))
  ensures r.Some? ==> if s[0] == 0x2D then r.value <= 0 else r.value >= 0
  ensures r.Some? && |s| == 1 ==> r.value == s[0] as int - 0x30
  ensures forall n {:trigger show(n)} | s == utf8(show(n)) :: r == Some(n)
{
  assert forall n {:trigger show(n)} | s == utf8(show(n)) :: bytes'widened(s) == show(n);
  parse_int(bytes'widened(s))
}

function parse_int'any<T>(s: seq<T>): Option<int> requires false { unreachable'value() }

function parse'digits(s: string, start: nat, end: nat): (r: int)
  requires start <= end <= |s|
  ensures (forall i | start <= i < end :: is_digit(s[i])) ==> r >= 0
  decreases end - start
{
  if start == end then 0 else 10 * parse'digits(s, start, end - 1) + (s[end - 1] as int - 0x30)
} by method {
  if end - start <= 18 {
    r := 0;
    for i := start to end
      invariant r == parse'digits(s, start, i)
    {
      r := 10 * r + (s[i] as int - 0x30);
    }
  } else {
    var middle := (start + end) / 2;
    parse'splits(s, start, middle, end);
    pow'scales(parse'digits(s, start, middle), 10, end - middle);
    r := parse'digits(s, start, middle) * pow(10, end - middle) + parse'digits(s, middle, end);
  }
}

lemma parse'splits(s: string, start: nat, middle: nat, end: nat)
  requires start <= middle <= end <= |s|
  ensures parse'digits(s, start, end) ==
          pow'scaled(parse'digits(s, start, middle), 10, end - middle) + parse'digits(s, middle, end)
{
  if middle < end {
    parse'splits(s, start, middle, end - 1);
  }
}

lemma parse'inverts(s: string, start: nat, end: nat, n: nat, width: int)
  requires start <= end <= |s| && width <= 1 && s[start..end] == show'digits(n, width)
  ensures parse'digits(s, start, end) == n
{
  var numeral := show'digits(n, width);
  assert s[end - 1] == numeral[|numeral| - 1];
  if n >= 10 {
    assert s[start..end - 1] == numeral[..|numeral| - 1] == show'digits(n / 10, width - 1);
    parse'inverts(s, start, end - 1, n / 10, width - 1);
  }
}
