// Maps and sets.

function get<K, V>(m: map<K, V>, key: K, fallback: V): V {
  if key in m then m[key] else fallback
}

function sorted_keys<V>(m: map<int, V>): (r: seq<int>)
  ensures |r| == |m|
{
  sorted_elements(m.Keys)
}

function sorted_keys_chars<V>(m: map<char, V>): (r: string)
  ensures |r| == |m|
{
  sorted_elements_chars(m.Keys)
}

function sorted_keys_bytes<V>(m: map<byte, V>): (r: bytes)
  ensures |r| == |m|
{
  sorted_elements_bytes(m.Keys)
}

function sorted_keys_strings<V>(m: map<string, V>): (r: seq<string>)
  ensures |r| == |m|
{
  sorted_elements_strings(m.Keys)
}

function sorted_keys_byte_strings<V>(m: map<bytes, V>): (r: seq<bytes>)
  ensures |r| == |m|
{
  sorted_elements_byte_strings(m.Keys)
}

function sorted_keys'any<K, V>(m: map<K, V>): seq<K> requires false { unreachable'value() }

opaque function sorted_elements(s: set<int>): (r: seq<int>)
  ensures keys'lists(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: r[i] < r[j]
{
  keys'ascending(s, (a: int, b: int) => a < b, k => k)
}

opaque function sorted_elements_chars(s: set<char>): (r: string)
  ensures keys'lists(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: r[i] < r[j]
{
  keys'ascending(s, (a: char, b: char) => a < b, (k: char) => k as int)
}

opaque function sorted_elements_bytes(s: set<byte>): (r: bytes)
  ensures keys'lists(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: r[i] < r[j]
{
  keys'ascending(s, (a: byte, b: byte) => a < b, (k: byte) => k as int)
}

opaque function sorted_elements_strings(s: set<string>): (r: seq<string>)
  ensures keys'lists(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: lex_less(r[i], r[j])
{
  keys'ascending(s, lex_less, k => keys'digest(k, (c: char) => c as int))
}

opaque function sorted_elements_byte_strings(s: set<bytes>): (r: seq<bytes>)
  ensures keys'lists(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: lex_less_bytes(r[i], r[j])
{
  keys'ascending(s, lex_less_bytes, k => keys'digest(k, (c: byte) => c as int))
}

function sorted_elements'any<T>(s: set<T>): seq<T> requires false { unreachable'value() }

ghost predicate keys'lists<T>(s: set<T>, r: seq<T>) {
  && |r| == |s|
  && (forall i {:trigger r[i]} | 0 <= i < |r| :: r[i] in s)
  && (forall x {:trigger x in s} {:trigger x in r} | x in s :: x in r)
}

// Whether `less` is a strict total order.
ghost predicate keys'is'order<T(!new)>(less: (T, T) -> bool) {
  && (forall a, b {:trigger less(a, b)} :: if a == b then !less(a, b) else less(a, b) != less(b, a))
  && (forall a, b, c {:trigger less(a, b), less(b, c)} :: less(a, b) && less(b, c) ==> less(a, c))
}

// Deterministic code can take from a set only an element that it singles out, such as the least, and that
// costs a pass over the set. So the set is halved by a hash until the parts are tiny, and the
// elements are taken from those. Keeping the hash beside each element also spreads the parts' own tables.
opaque function keys'ascending<T(==, !new)>(s: set<T>, less: (T, T) -> bool, digest: T -> int): (r: seq<T>)
  requires keys'is'order(less)
  ensures keys'lists(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: less(r[i], r[j])
{
  var hashed := set x | x in s :: (keys'hash(digest(x)), x);
  var listed := keys'by'halves(hashed, less, 0, keys'modulus);
  assert forall x | x in s :: (keys'hash(digest(x)), x) in hashed;
  assert keys'of(hashed) == s;
  keys'ascend(s, sorted_by(listed, less), less);
  sorted_by(listed, less)
}

const keys'modulus := 2_147_483_629

function keys'hash(n: int): int {
  n * 1_327_217_885 % keys'modulus
}

function keys'digest<T>(s: seq<T>, code: T -> int): int {
  keys'digest'from(s, code, 0, 0)
}

function {:tailrecursion} keys'digest'from<T>(s: seq<T>, code: T -> int, i: nat, so_far: int): int
  decreases |s| - i
{
  if i >= |s| then so_far else keys'digest'from(s, code, i + 1, keys'hash(so_far + code(s[i]) + 1))
}

function keys'of<T(==)>(hashed: set<(int, T)>): set<T> {
  set entry | entry in hashed :: entry.1
}

// The hashes lie between `low` and `high`, though only speed depends on that.
opaque function keys'by'halves<T(==, !new)>(hashed: set<(int, T)>, less: (T, T) -> bool, low: int, high: int)
  : (r: seq<T>)
  requires keys'is'order(less)
  requires forall a, b | a in hashed && b in hashed && a.1 == b.1 :: a == b
  ensures multiset(r) == multiset(keys'of(hashed))
  decreases high - low
{
  if |hashed| <= 6 || high - low <= 1 then keys'one'by'one(keys'of(hashed), less)
  else
    var middle := (low + high) / 2;
    var below := set entry | entry in hashed && entry.0 < middle;
    var above := set entry | entry in hashed && entry.0 >= middle;
    keys'partition(hashed, below, above);
    keys'by'halves(below, less, low, middle) + keys'by'halves(above, less, middle, high)
}

lemma keys'partition<T>(hashed: set<(int, T)>, left: set<(int, T)>, right: set<(int, T)>)
  requires hashed == left + right && left !! right
  requires forall a, b | a in hashed && b in hashed && a.1 == b.1 :: a == b
  ensures multiset(keys'of(hashed)) == multiset(keys'of(left)) + multiset(keys'of(right))
{
  assert keys'of(hashed) == keys'of(left) + keys'of(right) && keys'of(left) !! keys'of(right);
}

opaque function {:tailrecursion} keys'one'by'one<T(==, !new)>(s: set<T>, less: (T, T) -> bool): (r: seq<T>)
  requires keys'is'order(less)
  ensures multiset(r) == multiset(s)
{
  if s == {} then []
  else
    var first := keys'first(s, less);
    [first] + keys'one'by'one(s - {first}, less)
}

// Kept apart from its caller, since Dafny does not turn a call under `:|` into a loop.
opaque function keys'first<T(==, !new)>(s: set<T>, less: (T, T) -> bool): (r: T)
  requires keys'is'order(less) && s != {}
  ensures r in s
{
  ghost var known := keys'least(s, less);
  var first :| first in s && forall other | other in s :: !less(other, first);
  first
}

opaque ghost function keys'least<T(!new)>(s: set<T>, less: (T, T) -> bool): (r: T)
  requires keys'is'order(less) && s != {}
  ensures r in s && forall other | other in s :: !less(other, r)
{
  var x :| x in s;
  assert forall other | other in s :: other == x || other in s - {x};
  if s == {x} then x
  else
    var y := keys'least(s - {x}, less);
    if less(x, y) then x else y
}

lemma keys'ascend<T(!new)>(s: set<T>, r: seq<T>, less: (T, T) -> bool)
  requires keys'is'order(less) && multiset(r) == multiset(s)
  requires forall i, j | 0 <= i < j < |r| :: !less(r[j], r[i])
  ensures keys'lists(s, r)
  ensures forall i, j | 0 <= i < j < |r| :: less(r[i], r[j])
{
  assert |multiset(r)| == |multiset(s)|;
  assert forall i | 0 <= i < |r| :: r[i] in multiset(r);
  assert forall x | x in s :: x in multiset(r);
  forall i, j | 0 <= i < j < |r|
    ensures r[i] != r[j]
  {
    keys'counts'twice(r, i, j);
  }
}

lemma keys'counts'twice<T>(r: seq<T>, i: int, j: int)
  requires 0 <= i < j < |r|
  ensures r[i] == r[j] ==> multiset(r)[r[i]] >= 2
{
  assert r == r[..j] + r[j..];
  assert r[..j][i] in multiset(r[..j]) && r[j..][0] in multiset(r[j..]);
}
