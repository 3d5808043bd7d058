// Bit operations on integers of any size. A negative number has ones for ever to its left.

// Opaque, since a few unfolded calls are enough to drown a caller's proof in remainders.
opaque function bit_and(a: int, b: int): (r: int)
  ensures a >= 0 ==> 0 <= r <= a
  ensures b >= 0 ==> 0 <= r <= b
  ensures a < 0 && b < 0 ==> a + b < r <= a && r <= b
  ensures a == b || b == -1 ==> r == a
  ensures bits'mask(a, b, r)
{
  bits'and'masks(a, b);
  bits'and(a, b)
} by method {
  reveal bit_and();
  // C# would parse any larger literal at each use.
  if 0 <= a <= 0xFFFF_FFFF_FFFF_FFFF && 0 <= b <= 0xFFFF_FFFF_FFFF_FFFF {
    return bits'and'words(a as bits'word, b as bits'word) as int;
  }
  r := bits'and'long(a, b);
}

function bit_or(a: int, b: int): (r: int)
  ensures bits'stay'narrow(a, b, r)
{
  reveal bit_and();
  bits'or'stays'narrow(a, b);
  a + b - bit_and(a, b)
}

function bit_xor(a: int, b: int): (r: int)
  ensures bits'stay'narrow(a, b, r)
{
  bit_or(a, b) - bit_and(a, b)
}

function bit_not(a: int): int {
  -a - 1
}

function shift_left(a: int, count: int): (r: int)
  requires count >= 0
  ensures a >= 0 ==> r >= a
  ensures a < 0 ==> r <= a
{
  product'grows(1, pow(2, count), abs(a));
  a * pow(2, count)
}

function shift_right(a: int, count: int): (r: int)
  requires count >= 0
  ensures a >= 0 ==> 0 <= r <= a
{
  quotient'bounds(abs(a), pow(2, count));
  a / pow(2, count)
}

opaque ghost function bits'and(a: int, b: int): (r: int)
  ensures a >= 0 ==> 0 <= r <= a
  ensures b >= 0 ==> 0 <= r <= b
  ensures a < 0 && b < 0 ==> a + b < r <= a && r <= b
  ensures a == b || b == -1 ==> r == a
  ensures a == -1 ==> r == b
  decreases abs(a), b
{
  if a == 0 || b == 0 then 0
  else if a == -1 then b
  else 2 * bits'and(a / 2, b / 2) + if a % 2 == 1 && b % 2 == 1 then 1 else 0
}

// Compiles to a machine integer. Bit vectors would be faster still, but the solver cannot relate them to `int`.
newtype bits'word = x: int | 0 <= x < 0x1_0000_0000_0000_0000

function bits'and'words(a: bits'word, b: bits'word): (r: bits'word)
  ensures r as int == bits'and(a as int, b as int)
{
  if a == 0 || b == 0 then 0
  else
    bits'and'unfolds(a as int, b as int);
    2 * bits'and'words(a / 2, b / 2) + if a % 2 == 1 then b % 2 else 0
}

method bits'and'long(a: int, b: int) returns (r: int)
  ensures r == bits'and(a, b)
{
  var radix := 0xFFFF_FFFF_FFFF_FFFF + 1;
  var x, y, scale := a, b, 1;
  r := 0;
  while x != 0 && x != -1 && y != 0
    invariant bits'and(a, b) == r + scale * bits'and(x, y)
    decreases abs(x)
  {
    var low := bits'and'words((x % radix) as bits'word, (y % radix) as bits'word) as int;
    bits'and'by'words(x, y, radix);
    product'spreads(scale, bits'and(x, y), bits'and(x / radix, y / radix), radix, low);
    r, scale := r + scale * low, scale * radix;
    x, y := x / radix, y / radix;
  }
  r := r + scale * if x == -1 then y else 0;
}

lemma bits'and'by'words(a: int, b: int, radix: int)
  requires radix == 0x1_0000_0000_0000_0000
  ensures bits'and(a, b) == bits'and(a / radix, b / radix) * radix + bits'and(a % radix, b % radix)
{
  pow'scales(a / radix, 2, 64);
  pow'scales(b / radix, 2, 64);
  pow'scales(bits'and(a / radix, b / radix), 2, 64);
  bits'and'splits(a, b, a / radix, b / radix, a % radix, b % radix, 64);
}

lemma bits'and'splits(a: int, b: int, a_high: int, b_high: int, a_low: nat, b_low: nat, width: nat)
  requires a_low < pow(2, width) && a == pow'scaled(a_high, 2, width) + a_low
  requires b_low < pow(2, width) && b == pow'scaled(b_high, 2, width) + b_low
  ensures bits'and(a, b) == pow'scaled(bits'and(a_high, b_high), 2, width) + bits'and(a_low, b_low)
  decreases width
{
  if width > 0 {
    bits'and'splits(a / 2, b / 2, a_high, b_high, a_low / 2, b_low / 2, width - 1);
    assert a % 2 == a_low % 2 && b % 2 == b_low % 2;
    bits'and'unfolds(a, b);
    bits'and'unfolds(a_low, b_low);
  }
}

lemma bits'and'unfolds(a: int, b: int)
  ensures bits'and(a, b) == 2 * bits'and(a / 2, b / 2) + if a % 2 == 1 && b % 2 == 1 then 1 else 0
{
  reveal bits'and();
}

// If `b` is one of the usual masks, `r` is a remainder.
ghost predicate bits'mask(a: int, b: int, r: int) {
  && (b == 1 ==> r == a % 2)
  && (b == 0xFF ==> r == a % 0x100)
  && (b == 0xFFFF ==> r == a % 0x1_0000)
  && (b == 0xFFFF_FFFF ==> r == a % 0x1_0000_0000)
  && (b == 0xFFFF_FFFF_FFFF_FFFF ==> r == a % 0x1_0000_0000_0000_0000)
}

lemma bits'and'masks(a: int, b: int)
  ensures bits'mask(a, b, bits'and(a, b))
{
  bits'and'keeps'low(a, b, 1, 2);
  bits'and'keeps'low(a, b, 8, 0x100);
  bits'and'keeps'low(a, b, 16, 0x1_0000);
  bits'and'keeps'low(a, b, 32, 0x1_0000_0000);
  bits'and'keeps'low(a, b, 64, 0x1_0000_0000_0000_0000);
}

lemma bits'and'keeps'low(a: int, b: int, width: nat, radix: int)
  requires radix == pow(2, width)
  ensures b == radix - 1 ==> bits'and(a, b) == a % radix
{
  if b == radix - 1 {
    pow'scales(a / radix, 2, width);
    bits'and'ones(a, b, a / radix, a % radix, width);
  }
}

lemma bits'and'ones(a: int, b: int, high: int, low: nat, width: nat)
  requires b == pow(2, width) - 1 && low <= b && a == pow'scaled(high, 2, width) + low
  ensures bits'and(a, b) == low
  decreases width
{
  if width > 0 {
    bits'and'ones(a / 2, b / 2, high, low / 2, width - 1);
    assert a % 2 == low % 2 && b % 2 == 1;
    bits'and'unfolds(a, b);
  }
}

// If `a` and `b` fit an unsigned machine type, so does `r`.
ghost predicate bits'stay'narrow(a: int, b: int, r: int) {
  a >= 0 && b >= 0 ==>
    && r >= 0
    && (a < 0x100 && b < 0x100 ==> r < 0x100)
    && (a < 0x1_0000 && b < 0x1_0000 ==> r < 0x1_0000)
    && (a < 0x1_0000_0000 && b < 0x1_0000_0000 ==> r < 0x1_0000_0000)
    && (a < 0x1_0000_0000_0000_0000 && b < 0x1_0000_0000_0000_0000 ==> r < 0x1_0000_0000_0000_0000)
}

lemma bits'or'stays'narrow(a: int, b: int)
  ensures bits'stay'narrow(a, b, a + b - bits'and(a, b))
{
  bits'or'below(a, b, 8, 0x100);
  bits'or'below(a, b, 16, 0x1_0000);
  bits'or'below(a, b, 32, 0x1_0000_0000);
  bits'or'below(a, b, 64, 0x1_0000_0000_0000_0000);
}

lemma bits'or'below(a: int, b: int, width: nat, limit: int)
  requires limit == pow(2, width)
  ensures 0 <= a < limit && 0 <= b < limit ==> a + b - bits'and(a, b) < limit
  decreases width
{
  if width > 0 {
    bits'or'below(a / 2, b / 2, width - 1, limit / 2);
    bits'and'unfolds(a, b);
  }
}
