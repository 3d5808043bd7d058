"""The forms of expressions, under the type that they give. Each is defined whatever its holes hold.

    `T`       any expression of that type          `T @x @y`   one that may use these bound variables
    $s        one value, the same throughout       @x          a new bound variable
    #T        the type's name

What stands before ` -- ` gives the types of `$s` and `@x`; any that it leaves out is an int. T and U are any
type, E has equality, K can be sorted, X is `string` or `bytes`, and B is a bit vector. A `truth` is a bool
that is true, and easy to prove. A product has one small factor, so that values stay printable.
"""

# For when there is no variable to use, and no depth left.
LEAVES = """
int
  `small`
bool
  `int` % 2 = 0
  `int` < `small`
nat
  (`int` % 7) as nat
char
  `letter`
  (`int` % 26 + 97) as char
byte
  (`int` % 256) as byte
  b'A'
real
  `int` as real / 4.0
  2.5
B
  `digit` as #B
  (if `bool` then 21 as #B else !(2 as #B))
string
  `word`
bytes
  b"a \\xFF\\n"
seq<T>
  [`T`, `T`]
  [`T`, `T`, `T`][..`int` % 4]
set<E>
  {`E`, `E`}
  if `bool` then {`E`} else {}
multiset<E>
  multiset{`E`, `E`, `E`}
map<E, T>
  map[`E` := `T`, `E` := `T`]
  if `bool` then map[`E` := `T`] else map[]
(T, U)
  (`T`, `U`)
Option<T>
  if `bool` then Some(`T`) else None
Result<T>
  if `bool` then Success(`T`) else Failure
fn<T, U>
  @x T -- (@x: #T) => `U @x`
"""

# A tuple inside a pattern needs a subject whose type is written: djinnc does not infer it through an `if`.
OPERATIONS = """
T
  if `bool` then `T` else `T`
  @x U -- var @x: #U := `U`; `T @x`
  @x E; @y bool -- var (@x, @y) := (`E`, `bool`); `T @x @y`
  $s seq<T> -- if 0 <= $i < |$s| then $s[$i] else `T`
  $m map<K, T>; $k K -- if $k in $m then $m[$k] else `T`
  get(`map<K, T>`, `K`, `T`)
  `(T, E)`.0
  `(E, T)`.1
  $f fn<int, T> -- $f(`int`)
  @x E -- ((@x: #E, @y: int) => `T @x @y`)(`E`, `int`)
  $o Option<T> -- if $o.ok() then $o.value else `T`
  $o Result<T> -- if $o.Failure? then `T` else $o.value
  @x U -- match `Option<U>` { case None => `T` case Some(@x) => `T @x` }
  match `int` { case 0 | 2 => `T` case -1 => `T` case @x => `T @x` }
  match (`int` % 3, `bool`) { case (0, _) => `T` case (@x, true) => `T @x` case _ => `T` }
  $o Option<(int, bool)> -- match $o { case Some((1, _)) | None => `T` case Some((@x, _)) => `T @x` }
  match `string` { case "" | "a" => `T` case _ => `T` }
  match `char` { case 'a' | 'é' => `T` case _ => `T` }
  $d bytes -- match $d { case b"" => `T` case b"a \\xFF\\n" => `T` case _ => `T` }
int
  `int` + `int`
  `int` - `int` - `int` * `divisor`
  `int` / `divisor`
  `int` % `divisor`
  -$a / `divisor` + `big`
  if $a != 0 then `int` / $a + `int` % $a else 0xFF
  abs(`int`) - min(`int`, 1_000) + max(`int`, `int`)
  pow(`divisor`, `int` % 5) + log(3, abs(`int`) + 1)
  bit_and(`int`, `int`) + bit_or(`int`, `big`)
  bit_xor(`int`, bit_not(`int`))
  shift_left(`int`, 70) + shift_right(`int`, `int` % 3)
  sum(`seq<int>`)
  |`seq<T>`|
  |`set<E>`| + |`map<E, T>`|
  |`multiset<E>`|
  `multiset<K>`[`K`] as int
  `nat` - 3
  `char` as int + `byte` as int
  `B` as int
  `real`.Floor
  match parse_int(show(`int`) + `word`) { case Some(@x) => @x case None => `int` }
  match index_of(`X`, `X`) { case Some(@x) => @x as int case None => -1 }
nat
  abs(`int`) as nat
  (`nat` + |`seq<int>`|) as nat
bool
  `E` = `E`
  `E` != `E`
  `int` == `int`
  `int` <= `int` < `int`
  `int` > `int` >= `small`
  `real` < `real`
  `char` <= `char`
  `B` < `B`
  `bool` && `bool` && `bool`
  `bool` || !`bool`
  `bool` => `bool` => `bool`
  `bool` ==> `bool` <==> `bool`
  `bool` <== `bool`
  `bool` <=> `bool`
  $s seq<int> -- 0 <= $i < |$s| && $s[$i] > `int`
  $a = 0 || `int` % $a = 0
  `E` in `seq<E>`
  `E` !in `set<E>`
  `E` in `multiset<E>`
  `K` in `map<K, T>`
  `set<K>` !! `set<K>`
  `set<K>` <= `set<K>`
  `set<K>` > `set<K>`
  `multiset<K>` <= `multiset<K>`
  `seq<K>` <= `seq<K>`
  lex_less(`X`, `X`)
  starts_with(`X`, `X`) || ends_with(`seq<int>`, [`int`])
  contains(`seq<K>`, [`K`])
  is_digit(`char`) || is_letter(`byte`) || is_space(`char`)
char
  $c char -- if 'a' <= $c <= 'z' then $c - 'a' + 'A' else $c
  if 0 <= $a < 0xD800 || 0xE000 <= $a < 0x110000 then $a as char else '\\U{1F600}'
  `byte` as int as char
  `bv8` as char
byte
  $b byte -- if $b < 200 then $b + 55 else $b / 2
  (`char` as int % 256) as byte
real
  `real` + `real` * 1.5
  -`real` - 1e-3
  $r real -- if $r != 0.0 then `real` / $r else 0.125
B
  `B` + `B` * 3
  `B` - `B`
  (`B` & `B`) | (`B` ^ 9)
  !`B`
  -`B`
  `B` << 3
  `B` >> 1 + 1
  $v B -- if $v != 0 then `B` / $v + `B` % $v else $v
bv8
  (`int` % 256) as bv8
  (`bv32` & 0xFF) as bv8
bv32
  `bv8` as bv32 << 24
string
  show(`int`)
  `word` + `string`
  text(`bytes`)
  @"a\\b" + [`char`]
bytes
  utf8(`string`)
X
  lower(`X`) + upper(`X`)
  trim(`X`)
  join(words(`X`), `X`)
  join(lines(`X`), `X`)
seq<T>
  `seq<T>` + [`T`]
  if `bool` then `seq<T>` else []
  $s seq<T> -- if |$s| > 0 then $s[1..] else $s
  $s seq<T> -- if 0 <= $i <= $j <= |$s| then $s[$i..$j] else $s[..|$s| / 2]
  $s seq<T> -- if 0 <= $i < |$s| then $s[$i := `T`] else $s
  seq(`int` % 4, @i => `T @i`)
  $s seq<T> -- seq(|$s|, @i => $s[|$s| - 1 - @i])
  reverse(`seq<T>`)
  repeat([`T`], `int` % 4 - 1)
  pad_left(pad_right(`seq<T>`, 2, `T`), `int` % 5, `T`)
seq<K>
  sorted(`seq<K>`)
  sorted_keys(`map<K, T>`)
  sorted_elements(`set<K>`)
  split(`seq<K>`, [`K`])[0]
seq<int>
  sorted_by(`seq<int>`, (@x: int, @y: int) => @x % 3 > @y % 3)
set<E>
  `set<E>` + `set<E>`
  `set<E>` - `set<E>`
  `set<E>` * `set<E>`
  `map<E, T>`.Keys
  `map<K, E>`.Values
multiset<E>
  multiset(`seq<E>`)
  multiset(`set<E>`) + `multiset<E>`
  `multiset<E>` - `multiset<E>`
  `multiset<E>` * `multiset<E>`
  `multiset<E>`[`E` := `int` % 3]
map<E, T>
  `map<E, T>`[`E` := `T`]
  `map<E, T>` + `map<E, T>`
  `map<E, T>` - {`E`}
(T, U)
  `(T, U)`.(0 := `T`)
fn<int, int>
  $f fn<int, int> -- (@x: int) => $f($f(@x)) + `int @x`
"""

# Guards make the later parts defined, so nothing may be evaluated ahead of them.
BINDERS = """
bool
  @x E -- forall @x in `seq<E>` :: `bool @x`
  @x E -- exists @x in `set<E>` :: `bool @x`
  @x K -- exists @x <- `multiset<K>` | `bool @x` :: `bool @x`
  $m map<K, int>; @k K -- forall @k in $m :: $m[@k] > `int @k`
  forall @i in $a..$a + `int` % 5 :: `bool @i`
  exists @i in `int` % 3..`int` % 7 :: @i + @i = `int`
  $s seq<int> -- forall @i | 0 <= @i < |$s| :: $s[@i] >= `int @i`
  $s seq<int> -- forall @i :: 0 < @i < |$s| => $s[@i - 1] <= $s[@i]
  $s seq<E> -- exists @i, @j :: 0 <= @i < @j < |$s| && $s[@i] = $s[@j]
  $s seq<int> -- forall @i in 0..|$s|, @j in @i..|$s| :: $s[@i] - $s[@j] < `int @i @j`
  $s seq<seq<int>>; @t seq<int> -- exists @t in $s, @x in @t :: `bool @t @x`
  $s seq<int> -- exists @x in $s :: @x = sum($s) / |$s|
  $s seq<int> -- exists @x in $s :: $a != 0 && @x < 12 / $a
  $s seq<int> -- exists @i :: |$s| > 0 && 0 <= @i < $s[0] % 9 && `bool @i`
  $m map<int, int> -- exists @i :: 0 <= @i && $k in $m && @i < $m[$k] && @i < 6 && `bool @i`
  $o Option<seq<int>> -- forall @x | $o.Some? && @x in $o.value :: `bool @x`
  $o Option<int> -- exists @x in `seq<int>` :: $o.Some? && @x = $o.value
  $s seq<int> -- forall @i: u64 | 0 <= @i < |$s| :: $s[@i] != `int`
  $s seq<int> -- exists @i: i32 :: -2 <= @i < |$s| && `bool @i`
  $s seq<int> -- forall @i | 0 <= @i < 1_000_000_000_000 && @i < |$s| :: $s[@i] < `int`
  @n nat -- exists @n: nat :: -3 <= @n < $a % 6 && `bool @n`
  @n nat -- forall @n: nat | @n in `seq<int>` :: 10 / (@n + 1) > `int @n`
  @b bool -- forall @b: bool :: `bool @b`
  @b byte -- exists @b: byte :: @b > 250 && @b as int - 250 = `int`
  @c char -- exists @c: char :: 'a' <= @c <= 'e' && @c in `string`
  @v B -- exists @v: #B :: @v in `seq<B>` && @v + @v = `B`
set<E>
  @x E -- set @x <- `seq<E>` | `bool @x`
  @x K -- set @x <- `set<K>` :: `E @x`
  set @i, @j | 0 <= @i < @j < $a % 5 :: `E @i @j`
  $s seq<E> -- set @i | 0 <= @i < |$s| && `bool @i` :: $s[@i]
set<int>
  set @x <- `seq<int>` | @x != 0 :: 60 / @x
  set @i: int | $a <= @i <= $a + 3 && `bool @i`
  set @i: int | $a > 0 && 0 <= @i < 9 / $a
map<K, T>
  @k K -- map @k <- `seq<K>` :: `T @k`
  $m map<K, T>; @k K -- map @k <- $m.Keys | `bool @k` :: $m[@k]
map<int, T>
  $s seq<T> -- map @i: int | 0 <= @i < |$s| :: $s[@i]
"""

# These avoid collections of collections, about which proofs are slow.
TRUTHS = """
truth
  `bool` || true
  0 <= `int` % 3 < 3
  $a + 1 > $a
  $a / 4 * 4 + $a % 4 = $a
  $s seq<T> -- |$s + [`T`]| = |$s| + 1
  $s seq<K> -- forall @i in 0..|$s| :: $s[@i] in $s
  $s set<K>; $x K -- $x in $s + {$x}
  $m map<K, int>; $k K -- $m[$k := $a][$k] = $a
  $p bool -- $p => $p || `bool`
  `nat` >= 0
"""

# Each may be undefined, or may not fit a type.
RISKS = """
int
  12 / $a
  12 % ($a - 1)
  if $a >= 0 then 7 / $a else 0
  (1.0 / `real`).Floor
  (`B` / `B`) as int
  (`bv8` << (`int` % 12)) as int
  `seq<int>`[`int`]
  $s seq<int> -- if 0 <= $i <= |$s| then $s[$i] else 0
  $s seq<int> -- if $i < |$s| then $s[$i] else 0
  $s seq<int> -- if $s[0] > 0 && |$s| > 0 then 1 else 0
  |`seq<T>`[1..]|
  |`seq<T>`[..`int` % 4]|
  $s seq<T> -- |$s[|$s| := `T`]|
  `map<K, int>`[`K`]
  |`multiset<int>`[1 := `int`]|
  `Option<int>`.value
  match `Option<int>` { case Some(@x) => @x }
  match `int` % 3 { case 0 => 1 case 1 => 0 }
  match 1 / $a { case _ => 0 }
  var @x := 1 / $a; 0
  (1 / $a, 2).1
  |seq(`int`, @i => 0)|
  |seq(3, @i => 6 / (@i - $a))|
  ((@x: int) => 6 / @x)(`int`)
  |(set @x <- `seq<int>` :: 6 / @x)|
  |(map @x <- `seq<int>` :: @x % 2 := @x)|
  if (forall @x in `seq<int>` :: 6 / @x > 0) then 1 else 0
  if (exists @x in 0..6 / $a :: @x in `seq<int>`) then 1 else 0
  pow(2, `int` % 3 - 1)
  log(2, `int`)
  shift_right(8, `int` % 3 - 1)
  |split(`string`, `string`)|
  `int` as nat
  `int` as byte as int
  (`byte` + 200) as int
  `int` as char as int
  (0xD7FE + `int` % 4) as char as int
  ((0xD7FF as bv16) + (`bv5` as bv16)) as char as int
  (`char` - 'b') as int
  `int` as bv8 as int
  `bv16` as bv5 as int
  `real` as int
  var @x: nat := `int`; 0
  var @x: u8 := `int` + 250; 0
  var @x: seq<nat> := `seq<int>`; 0
  var @x: Option<nat> := Some(`int`); 0
  var @x: (bool, nat) := (true, `int`); 0
  var @x: map<int, nat> := map[0 := `int`]; 0
  ((@x: nat) => 0)(`int`)
"""

CONSTANTS = {
    "small": range(-3, 10), "digit": range(10), "divisor": (2, 3, 7, -2, -5),
    # Each lies at the edge of a machine word, or beyond.
    "big": (2**31 - 1, 2**31, -2**31, 2**32, 2**62, 2**63 - 1, -2**63, 2**64, 10**25 + 7),
    "letter": ("'a'", "'Z'", "'7'", "' '", "'é'", r"'\n'", r"'\''", r"'\u20AC'", "'𝄞'"),
    "word": ('""', '"a"', '"b C"', '" é "', '"#"', r'"\""', r'"\\"', '"{0}"', '"𝄞"', r'"1\n2"', '"7"'),
}
