// Arithmetic on integers.

function abs(n: int): int {
  if n < 0 then -n else n
}

function min(a: int, b: int): int {
  if a <= b then a else b
}

function max(a: int, b: int): int {
  if a <= b then b else a
}

function pow(base: int, exponent: int): (r: int)
  requires exponent >= 0
  ensures base > 0 ==> r > 0
  ensures base >= 0 ==> r >= 0
  ensures r == pow'squaring(base, exponent)
  ensures base == 2 ==> pow'landmarks(exponent, r)
  decreases exponent
{
  pow'steps(base, exponent);
  pow'passes'landmarks(exponent);
  if exponent == 0 then 1 else base * pow(base, exponent - 1)
} by method {
  return pow'squaring(base, exponent);
}

opaque function pow'squaring(base: int, exponent: nat): int
  decreases exponent, base
{
  if exponent == 0 then 1
  else if exponent == 1 then base
  else if exponent % 2 == 0 then pow'squaring(base * base, exponent / 2)
  else base * pow'squaring(base * base, exponent / 2)
}

lemma pow'steps(base: int, exponent: nat)
  ensures pow'squaring(base, exponent) == if exponent == 0 then 1 else base * pow'squaring(base, exponent - 1)
  decreases exponent
{
  reveal pow'squaring();
  if exponent > 2 && exponent % 2 == 0 {
    pow'steps(base * base, exponent / 2);
    product'regroups(base, base, pow'squaring(base * base, exponent / 2 - 1));
  }
}

// The solver unfolds a call on literals about ten times. From any width up to 64, that reaches one of these.
ghost predicate pow'landmarks(exponent: int, r: int) {
  && (exponent == 8 ==> r == 0x100)
  && (exponent == 16 ==> r == 0x1_0000)
  && (exponent == 24 ==> r == 0x100_0000)
  && (exponent == 32 ==> r == 0x1_0000_0000)
  && (exponent == 40 ==> r == 0x100_0000_0000)
  && (exponent == 48 ==> r == 0x1_0000_0000_0000)
  && (exponent == 56 ==> r == 0x100_0000_0000_0000)
  && (exponent == 64 ==> r == 0x1_0000_0000_0000_0000)
}

lemma pow'passes'landmarks(exponent: nat)
  ensures pow'landmarks(exponent, pow'squaring(2, exponent))
{
  reveal pow'squaring();
}

lemma pow'add(base: int, a: nat, b: nat)
  ensures pow(base, a + b) == pow(base, a) * pow(base, b)
{
  if a > 0 {
    pow'add(base, a - 1, b);
    product'regroups(base, pow(base, a - 1), pow(base, b));
  }
}

// n * pow(base, count), in a form that keeps a proof about digits linear.
ghost function pow'scaled(n: int, base: int, count: nat): (r: int)
  ensures n >= 1 && base >= 1 ==> r >= 1
  decreases count, n
{
  if count == 0 then n else base * pow'scaled(n, base, count - 1)
}

lemma pow'scales(n: int, base: int, count: nat)
  ensures pow'scaled(n, base, count) == n * pow(base, count)
{
  if count > 0 {
    pow'scales(n, base, count - 1);
    product'regroups(base, n, pow(base, count - 1));
    product'regroups(n, base, pow(base, count - 1));
  }
}

lemma pow'square(base: int, exponent: nat)
  ensures pow(base * base, exponent) == pow(base, 2 * exponent)
{
  if exponent > 0 {
    pow'square(base, exponent - 1);
    assert pow(base, 2 * exponent - 1) == base * pow(base, 2 * (exponent - 1));
    product'regroups(base, base, pow(base, 2 * (exponent - 1)));
  }
}

lemma pow'grows(base: int, a: nat, b: nat)
  requires base >= 1
  ensures a <= b ==> pow(base, a) <= pow(base, b)
{
  if a < b {
    pow'grows(base, a, b - 1);
    product'grows(1, base, pow(base, b - 1));
  }
}

// The logarithm, rounded down.
function log(base: int, n: int): (r: int)
  requires base >= 2
  requires n >= 1
  ensures 0 <= r < n
  ensures pow(base, r) <= n < pow(base, r + 1)
  decreases n, n - base
{
  if n < base then 0
  else
    quotient'bounds(n, base);
    log'scales(base, n, pow(base, log(base, n / base)));
    1 + log(base, n / base)
} by method {
  if n < base {
    return 0;
  }
  product'grows(2, base, base);
  var half := log(base * base, n);
  r := if pow(base, 2 * half + 1) <= n then 2 * half + 1 else 2 * half;
  pow'square(base, half);
  pow'square(base, half + 1);
  pow'grows(base, r + 1, log(base, n));
  pow'grows(base, log(base, n) + 1, r);
}

lemma log'scales(base: int, n: int, power: int)
  requires base >= 2
  requires power <= n / base < base * power
  ensures base * power <= n < base * (base * power)
{
  product'grows(power, n / base, base);
  product'grows(n / base + 1, base * power, base);
}

// The solver is erratic on products of unknowns, so each fact about them is proved on its own.
lemma product'regroups(a: int, b: int, c: int)
  ensures a * (b * c) == (a * b) * c
{}

lemma product'spreads(scale: int, n: int, high: int, radix: int, low: int)
  requires n == high * radix + low
  ensures scale * n == (scale * radix) * high + scale * low
{}

lemma product'grows(a: int, b: int, factor: int)
  requires a <= b && factor >= 0
  ensures a * factor <= b * factor
{}

lemma quotient'bounds(n: int, divisor: int)
  requires n >= 0 && divisor >= 1
  ensures 0 <= n / divisor <= n
  ensures n >= divisor <==> n / divisor >= 1
  ensures n >= 1 && divisor >= 2 ==> n / divisor < n
{
  var quotient := n / divisor;
  if quotient <= 0 {
    product'grows(quotient, if quotient < 0 then -1 else 0, divisor);
  } else {
    product'grows(1, quotient, divisor);
    product'grows(min(2, divisor), divisor, quotient);
  }
}

// The last two clauses let a caller's loop extend a prefix, or append, without a hint.
function sum(s: seq<int>): (r: int)
  ensures (forall i | 0 <= i < |s| :: s[i] >= 0) ==> r >= 0
  ensures forall whole: seq<int>, n {:trigger whole[..n]} | 0 <= n <= |whole| && s == whole[..n] ::
            r == sum'first(whole, n)
  ensures forall a: seq<int>, b: seq<int> {:trigger a + b} | s == a + b ::
            r == sum'first(a, |a|) + sum'first(b, |b|)
{
  sum'facts(s, |s|);
  sum'first(s, |s|)
}

function {:tailrecursion} sum'first(s: seq<int>, n: int): int
  requires 0 <= n <= |s|
{
  if n == 0 then 0 else if n == 1 then s[0] else sum'first(s, n - 1) + s[n - 1]
}

lemma sum'facts(s: seq<int>, n: int)
  requires 0 <= n <= |s|
  ensures (forall i | 0 <= i < |s| :: s[i] >= 0) ==> sum'first(s, n) >= 0
  ensures forall whole: seq<int> {:trigger sum'first(whole, n)} | s <= whole ::
            sum'first(s, n) == sum'first(whole, n)
  ensures forall a: seq<int>, b: seq<int> {:trigger a + b} | s == a + b ::
            sum'first(s, n) == if n <= |a| then sum'first(a, n) else sum'first(a, |a|) + sum'first(b, n - |a|)
{
  if n > 0 {
    sum'facts(s, n - 1);
  }
}
