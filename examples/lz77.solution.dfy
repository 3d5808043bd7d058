// Model-written. Not trusted: djinnc's gate reads it, and Dafny proves it against lz77.djinn.
//
// What is left of a token is a token too, so taking the best one at each place gives the fewest. The longest match
// is found exactly, through hash chains on its first 5, 3 or 2 bytes.

// ---- Matches

opaque ghost function same(data: bytes, from: int, at: int, n: int): (r: bool)
  ensures r ==> 0 <= from < at <= at + n <= |data|
  ensures 0 <= from < at <= |data| && n == 0 ==> r
{
  0 <= from < at <= at + n <= |data| && data[at..at + n] == data[from..from + n]
}

lemma same_byte(data: bytes, from: int, at: int, n: int, k: int)
  requires same(data, from, at, n) && 0 <= k < n
  ensures data[from + k] == data[at + k]
{
  reveal same;
  assert data[at..at + n][k] == data[from..from + n][k];
}

lemma same_grows(data: bytes, from: int, at: int, n: int)
  requires same(data, from, at, n) && at + n < |data| && data[from + n] == data[at + n]
  ensures same(data, from, at, n + 1)
{
  reveal same;
  assert data[at..at + n + 1] == data[at..at + n] + [data[at + n]];
  assert data[from..from + n + 1] == data[from..from + n] + [data[from + n]];
}

lemma same_part(data: bytes, from: int, at: int, n: int, skip: int, m: int)
  requires same(data, from, at, n) && 0 <= skip <= skip + m <= n
  ensures same(data, from + skip, at + skip, m)
  decreases m
{
  if m > 0 {
    same_part(data, from, at, n, skip, m - 1);
    same_byte(data, from, at, n, skip + m - 1);
    same_grows(data, from + skip, at + skip, m - 1);
  }
}

// ---- The specification, in terms that are easier on the solver

function length_of(t: Token): int {
  if t.Literal? then 1 else t.length
}

ghost predicate stands(t: Token, data: bytes, at: nat) {
  if t.Literal? then at < |data| && data[at] == t.value else same(data, at - t.distance, at, t.length)
}

ghost predicate spells(tokens: seq<Token>, data: bytes, at: nat) {
  if tokens == [] then at == |data|
  else stands(tokens[0], data, at) && spells(tokens[1..], data, at + length_of(tokens[0]))
}

lemma stands_agrees(t: Token, data: bytes, at: nat)
  ensures stands_at'value(t, data, at) == stands(t, data, at)
{
  hide stands_at;
  reveal same;
}

lemma spells_agrees(tokens: seq<Token>, data: bytes, at: nat)
  ensures spell'value(tokens, data, at) == spells(tokens, data, at)
{
  hide spell, stands_at, stands_at_spec, stands;
  if tokens != [] {
    stands_agrees(tokens[0], data, at);
    spells_agrees(tokens[1..], data, at + size'value(tokens[0]));
  }
}

function code_of(t: Token): bytes {
  if t.Literal? then [1, t.value] else [t.length as byte, (t.distance / 256) as byte, (t.distance % 256) as byte]
}

ghost function codes(tokens: seq<Token>): bytes {
  if tokens == [] then [] else code_of(tokens[0]) + codes(tokens[1..])
}

lemma codes_agrees(tokens: seq<Token>)
  ensures written'value(tokens) == codes(tokens)
{
  hide written;
  if tokens != [] { codes_agrees(tokens[1..]); }
}

// ---- The best token at each place gives the best list

opaque ghost function is_best(t: Token, data: bytes, at: nat): (r: bool)
  ensures r ==> stands(t, data, at)
{
  stands(t, data, at) && forall other | stands(other, data, at) :: !beats'value(other, t)
}

lemma best_beats(t: Token, other: Token, data: bytes, at: nat)
  requires is_best(t, data, at) && stands(other, data, at)
  ensures length_of(other) <= length_of(t) && !beats'value(other, t) && (t == other || beats'value(t, other))
{
  reveal is_best;
}

opaque ghost function improved(t: Token, data: bytes, at: nat): (r: Token)
  requires stands(t, data, at)
  ensures is_best(r, data, at)
  decreases 255 - length_of(t), if t.Copy? then t.distance else 0
{
  reveal is_best;
  if exists other :: stands(other, data, at) && beats'value(other, t) then
    var other :| stands(other, data, at) && beats'value(other, t);
    improved(other, data, at)
  else t
}

ghost function best_at(data: bytes, at: nat): Token
  requires at < |data|
{
  improved(Literal(data[at]), data, at)
}

ghost function greedy(data: bytes, at: nat): seq<Token>
  requires at <= |data|
  decreases |data| - at
{
  if at == |data| then [] else [best_at(data, at)] + greedy(data, at + length_of(best_at(data, at)))
}

lemma greedy_spells(data: bytes, at: nat)
  requires at <= |data|
  ensures spells(greedy(data, at), data, at)
  decreases |data| - at
{
  if at < |data| {
    var next := at + length_of(best_at(data, at));
    greedy_spells(data, next);
    assert greedy(data, at)[1..] == greedy(data, next);
  }
}

// A list that starts no further on is no shorter.
lemma greedy_is_shortest(other: seq<Token>, data: bytes, behind: nat, at: nat)
  requires behind <= at <= |data| && spells(other, data, behind)
  ensures |greedy(data, at)| <= |other|
{
  if at < |data| {
    var t := other[0];
    var end := behind + length_of(t);
    if end <= at {
      greedy_is_shortest(other[1..], data, end, at);
    } else {
      if end - at >= 2 {
        same_part(data, behind - t.distance, behind, t.length, at - behind, end - at);
        best_beats(best_at(data, at), Copy(end - at, t.distance), data, at);
      }
      greedy_is_shortest(other[1..], data, end, at + length_of(best_at(data, at)));
    }
  }
}

ghost predicate wins_at(a: seq<Token>, b: seq<Token>, i: nat) {
  i < |a| && i < |b| && (forall k | 0 <= k < i :: a[k] == b[k]) && beats'value(a[i], b[i])
}

lemma greedy_wins_ties(other: seq<Token>, data: bytes, at: nat) returns (i: nat)
  requires at <= |data| && spells(other, data, at) && other != greedy(data, at)
  ensures wins_at(greedy(data, at), other, i)
{
  hide beats, beats_spec;
  var t := best_at(data, at);
  best_beats(t, other[0], data, at);
  if t != other[0] { return 0; }
  assert other == [t] + other[1..];
  i := greedy_wins_ties(other[1..], data, at + length_of(t));
  i := i + 1;
}

lemma winner_is_better(a: seq<Token>, b: seq<Token>, i: nat)
  requires |a| <= |b| && wins_at(a, b, i)
  ensures is_better'value(a, b) && !is_better'value(b, a)
{
  hide is_better;
  assert a[..i] == b[..i];
  forall k | i < k < |a| ensures b[..k] != a[..k] { assert a[..k][i] != b[..k][i]; }
}

lemma greedy_is_better(other: seq<Token>, data: bytes)
  requires spell'value(other, data, 0)
  ensures !is_better'value(other, greedy(data, 0))
  ensures other == greedy(data, 0) || is_better'value(greedy(data, 0), other)
{
  hide spell, spell_spec, spells, greedy, is_better;
  spells_agrees(other, data, 0);
  if other != greedy(data, 0) {
    greedy_is_shortest(other, data, 0, 0);
    var i := greedy_wins_ties(other, data, 0);
    winner_is_better(greedy(data, 0), other, i);
  }
}

// ---- Hash chains

const SLOTS := 65536

// How many bytes are hashed.
type Key = n: int | n == 2 || n == 3 || n == 5 witness 2

opaque function hash(data: bytes, at: nat, key: Key): (r: nat)
  ensures r < SLOTS
{
  if at + key > |data| then 0
  else
    var two := data[at] as int * 256 + data[at + 1] as int;
    if key == 2 then two
    else
      var three := two * 251 + data[at + 2] as int;
      (if key == 3 then three else (three * 251 + data[at + 3] as int) * 251 + data[at + 4] as int) % 65536
}

lemma same_hash(data: bytes, from: nat, at: nat, n: int, key: Key)
  requires same(data, from, at, n) && key <= n
  ensures hash(data, from, key) == hash(data, at, key)
{
  reveal hash;
  same_byte(data, from, at, n, 0);
  same_byte(data, from, at, n, 1);
  if key > 2 { same_byte(data, from, at, n, 2); }
  if key > 3 {
    same_byte(data, from, at, n, 3);
    same_byte(data, from, at, n, 4);
  }
}

// The last place before `end` with this hash, or -1.
opaque ghost function latest(data: bytes, key: Key, h: int, end: nat): (r: int)
  ensures -1 <= r < end && (r >= 0 ==> hash(data, r, key) == h)
  ensures forall p: nat | r < p < end :: hash(data, p, key) != h
{
  if end == 0 then -1 else if hash(data, end - 1, key) == h then end - 1 else latest(data, key, h, end - 1)
}

opaque function link(at: nat): (r: int)
  ensures SLOTS <= r < 2 * SLOTS
{
  65536 + at % 65536
}

lemma links_differ(p: nat, q: nat)
  requires p < q < p + SLOTS
  ensures link(p) != link(q)
{
  reveal link;
}

// The first half of a table has the head of each chain. The second is a ring, with a link for each recent place.
opaque ghost function chains(table: seq<int>, data: bytes, key: Key, end: nat): (r: bool)
  ensures r ==> |table| == 2 * SLOTS
{
  && |table| == 2 * SLOTS
  && (forall h {:trigger latest(data, key, h, end)} | 0 <= h < SLOTS :: table[h] == latest(data, key, h, end))
  && (forall p: nat {:trigger link(p)} | end - SLOTS <= p < end ::
        table[link(p)] == latest(data, key, hash(data, p, key), p))
}

lemma chains_grow(table: seq<int>, data: bytes, key: Key, at: nat, next: nat, h: int, after: seq<int>)
  requires chains(table, data, key, at) && next == at + 1 && h == hash(data, at, key)
  requires after == table[link(at) := table[h]][h := at]
  ensures chains(after, data, key, next)
{
  reveal chains;
  assert table[h] == latest(data, key, h, at);
  forall other | 0 <= other < SLOTS ensures after[other] == latest(data, key, other, next) {
    assert table[other] == latest(data, key, other, at);
    reveal latest;
  }
  forall p: nat | next - SLOTS <= p < at ensures link(p) != link(at) { links_differ(p, at); }
}

method new_table(ghost data: bytes, ghost key: Key) returns (table: array<int>)
  ensures fresh(table) && chains(table[..], data, key, 0)
{
  reveal chains;
  table := new int[2 * SLOTS](_ => -1);
}

method enter(table: array<int>, data: bytes, key: Key, at: nat)
  requires chains(table[..], data, key, at)
  modifies table
  ensures chains(table[..], data, key, at + 1)
{
  ghost var before := table[..];
  var h := hash(data, at, key);
  table[link(at)] := table[h];
  table[h] := at;
  chains_grow(before, data, key, at, at + 1, h, table[..]);
}

// ---- The longest match

// No match of n bytes starts at `from` or later.
opaque ghost predicate none(data: bytes, from: int, at: nat, n: int) {
  forall p | from <= p :: !same(data, p, at, n)
}

lemma none_weakens(data: bytes, from: int, at: nat, n: nat, later: int, more: int)
  requires none(data, from, at, n) && from <= later && n <= more
  ensures none(data, later, at, more)
{
  reveal none;
  forall p | same(data, p, at, more) ensures same(data, p, at, n) { same_part(data, p, at, more, 0, n); }
}

lemma chain_starts(table: seq<int>, data: bytes, key: Key, at: nat, p: int)
  requires chains(table, data, key, at) && p == table[hash(data, at, key)]
  ensures -1 <= p < at && (p >= 0 ==> hash(data, p, key) == hash(data, at, key)) && none(data, p + 1, at, key)
{
  reveal chains, none;
  assert p == latest(data, key, hash(data, at, key), at);
  forall q | p < q && same(data, q, at, key) ensures hash(data, q, key) == hash(data, at, key) {
    same_hash(data, q, at, key, key);
  }
}

lemma chain_goes_on(table: seq<int>, data: bytes, key: Key, at: nat, n: int, p: nat, next: int)
  requires chains(table, data, key, at) && at - SLOTS <= p < at && hash(data, p, key) == hash(data, at, key)
  requires key <= n && none(data, p + 1, at, n) && !same(data, p, at, n) && next == table[link(p)]
  ensures -1 <= next < p && (next >= 0 ==> hash(data, next, key) == hash(data, at, key))
  ensures none(data, next + 1, at, n)
{
  reveal chains, none;
  forall q | next < q && same(data, q, at, n) ensures hash(data, q, key) == hash(data, at, key) {
    same_hash(data, q, at, n, key);
  }
}

method match_length(data: bytes, from: nat, at: nat, limit: nat) returns (n: nat)
  requires from < at && at + limit <= |data|
  ensures n <= limit && same(data, from, at, n) && (n < limit ==> data[from + n] != data[at + n])
{
  n := 0;
  while n < limit && data[from + n] == data[at + n]
    invariant n <= limit && same(data, from, at, n)
  {
    same_grows(data, from, at, n);
    n := n + 1;
  }
}

lemma copy_is_best(data: bytes, at: nat, length: Length, distance: Distance)
  requires same(data, at - distance, at, length) && none(data, at - distance + 1, at, length)
  requires length == 255 || none(data, at - 65535, at, length + 1)
  ensures is_best(Copy(length, distance), data, at)
{
  reveal is_best, none;
  forall other | stands(other, data, at) && other.Copy? && other.length > length
    ensures same(data, at - other.distance, at, length + 1)
  {
    same_part(data, at - other.distance, at, other.length, 0, length + 1);
  }
}

lemma literal_is_best(data: bytes, at: nat)
  requires at < |data| && none(data, at - 65535, at, 2)
  ensures is_best(Literal(data[at]), data, at)
{
  reveal is_best, none;
  forall other | stands(other, data, at) && other.Copy? ensures same(data, at - other.distance, at, 2) {
    same_part(data, at - other.distance, at, other.length, 0, 2);
  }
}

// The best token of at least `key` bytes, given that none has more than `limit`.
method best_copy(table: array<int>, data: bytes, key: Key, at: nat, limit: nat) returns (r: Option<Token>)
  requires chains(table[..], data, key, at) && at + limit <= |data|
  requires limit == 255 || (limit < 255 && none(data, at - 65535, at, limit + 1))
  ensures if r.Some? then is_best(r.value, data, at) else none(data, at - 65535, at, key)
{
  if limit < key {
    none_weakens(data, at - 65535, at, limit + 1, at - 65535, key);
    return None;
  }
  var oldest := max(0, at - 65535);
  var length: int, source := key - 1, at;
  var p, wanted := table[hash(data, at, key)], data[at + length];
  chain_starts(table[..], data, key, at, p);
  while p >= oldest
    invariant -1 <= p < at && (p >= 0 ==> hash(data, p, key) == hash(data, at, key))
    invariant key - 1 <= length < limit && wanted == data[at + length] && none(data, p + 1, at, length + 1)
    invariant length >= key ==>
                oldest <= source && same(data, source, at, length) && none(data, source + 1, at, length)
    decreases p + 1
  {
    // The byte that a longer match must add rules most places out.
    if data[p + length] == wanted {
      var n := match_length(data, p, at, limit);
      if n > length {
        none_weakens(data, p + 1, at, length + 1, p + 1, n);
        none_weakens(data, p + 1, at, length + 1, p + 1, n + 1);
        length, source := n, p;
        if n == limit {
          copy_is_best(data, at, n, at - p);
          return Some(Copy(n, at - p));
        }
        wanted := data[at + n];
      }
      if same(data, p, at, length + 1) { same_byte(data, p, at, length + 1, n); }
    } else if same(data, p, at, length + 1) {
      same_byte(data, p, at, length + 1, length);
    }
    chain_goes_on(table[..], data, key, at, length + 1, p, table[link(p)]);
    p := table[link(p)];
  }
  assert none(data, at - 65535, at, length + 1) by { reveal none; }
  if length < key { return None; }
  copy_is_best(data, at, length, at - source);
  return Some(Copy(length, at - source));
}

method best_token(fives: array<int>, threes: array<int>, twos: array<int>, data: bytes, at: nat) returns (t: Token)
  requires at < |data|
  requires chains(fives[..], data, 5, at) && chains(threes[..], data, 3, at) && chains(twos[..], data, 2, at)
  ensures is_best(t, data, at)
{
  var left := |data| - at;
  assert none(data, at - 65535, at, left + 1) by { reveal none; }
  var r := best_copy(fives, data, 5, at, min(left, 255));
  if r.None? { r := best_copy(threes, data, 3, at, min(left, 4)); }
  if r.None? { r := best_copy(twos, data, 2, at, min(left, 2)); }
  if r.Some? { return r.value; }
  literal_is_best(data, at);
  return Literal(data[at]);
}

method enter_all(fives: array<int>, threes: array<int>, twos: array<int>, data: bytes, from: nat, end: nat)
  requires from <= end && fives != threes && threes != twos && twos != fives
  requires chains(fives[..], data, 5, from) && chains(threes[..], data, 3, from) && chains(twos[..], data, 2, from)
  modifies fives, threes, twos
  ensures chains(fives[..], data, 5, end) && chains(threes[..], data, 3, end) && chains(twos[..], data, 2, end)
{
  for at := from to end
    invariant chains(fives[..], data, 5, at) && chains(threes[..], data, 3, at) && chains(twos[..], data, 2, at)
  {
    enter(fives, data, 5, at);
    enter(threes, data, 3, at);
    enter(twos, data, 2, at);
  }
}

opaque ghost predicate packs_up_to(packed: bytes, data: bytes, at: nat) {
  at <= |data| && packed + codes(greedy(data, at)) == codes(greedy(data, 0))
}

lemma packs_next(packed: bytes, data: bytes, at: nat, t: Token)
  requires packs_up_to(packed, data, at) && is_best(t, data, at)
  ensures packs_up_to(packed + code_of(t), data, at + length_of(t))
{
  hide code_of, beats, beats_spec;
  reveal packs_up_to;
  best_beats(t, best_at(data, at), data, at);
  best_beats(best_at(data, at), t, data, at);
  var rest := greedy(data, at + length_of(t));
  assert greedy(data, at)[1..] == rest;
  assert packed + code_of(t) + codes(rest) == packed + (code_of(t) + codes(rest));
}

method pack(data: bytes) returns (packed: bytes)
  ensures packed == codes(greedy(data, 0))
{
  var fives := new_table(data, 5);
  var threes := new_table(data, 3);
  var twos := new_table(data, 2);
  var at := 0;
  packed := [];
  assert packs_up_to(packed, data, 0) by { reveal packs_up_to; }
  while at < |data|
    invariant 0 <= at <= |data| && packs_up_to(packed, data, at)
    invariant chains(fives[..], data, 5, at) && chains(threes[..], data, 3, at) && chains(twos[..], data, 2, at)
  {
    hide code_of;
    var t := best_token(fives, threes, twos, data, at);
    packs_next(packed, data, at, t);
    enter_all(fives, threes, twos, data, at, at + length_of(t));
    packed, at := packed + code_of(t), at + length_of(t);
  }
  reveal packs_up_to;
}

// ---- Decompression

function width(t: Token): nat {
  if t.Literal? then 2 else 3
}

opaque function token_at(packed: bytes, i: nat): (r: Option<Token>)
  ensures r.Some? ==> i + width(r.value) <= |packed|
{
  if i + 2 <= |packed| && packed[i] == 1 then Some(Literal(packed[i + 1]))
  else if i + 3 <= |packed| && packed[i] >= 2 && (packed[i + 1] != 0 || packed[i + 2] != 0) then
    Some(Copy(packed[i] as int, packed[i + 1] as int * 256 + packed[i + 2] as int))
  else None
}

lemma reads_code(packed: bytes, i: nat, t: Token, rest: bytes)
  requires i <= |packed|
  ensures packed[i..] == code_of(t) + rest <==> token_at(packed, i) == Some(t) && packed[i + width(t)..] == rest
{
  reveal token_at;
  var whole := code_of(t) + rest;
  if packed[i..] == whole {
    assert packed[i] == whole[0] && packed[i + 1] == whole[1] && (t.Copy? ==> packed[i + 2] == whole[2]);
    assert packed[i + width(t)..] == whole[width(t)..] == rest;
  } else if token_at(packed, i) == Some(t) {
    assert packed[i..i + width(t)] == code_of(t);
    assert packed[i..] == packed[i..i + width(t)] + packed[i + width(t)..];
  }
}

opaque ghost function copied(done: bytes, distance: int, n: nat): (r: bytes)
  requires 0 < distance <= |done|
  ensures |r| == |done| + n && done <= r
{
  if n == 0 then done else var s := copied(done, distance, n - 1); s + [s[|s| - distance]]
}

lemma copied_is_same(data: bytes, at: nat, distance: int, n: nat)
  requires 0 < distance <= at && at + n <= |data|
  ensures same(data, at - distance, at, n) <==> data[..at + n] == copied(data[..at], distance, n)
{
  reveal copied;
  if n > 0 {
    copied_is_same(data, at, distance, n - 1);
    var s := copied(data[..at], distance, n - 1);
    assert data[..at + n] == data[..at + n - 1] + [data[at + n - 1]];
    if same(data, at - distance, at, n) {
      same_part(data, at - distance, at, n, 0, n - 1);
      same_byte(data, at - distance, at, n, n - 1);
    } else if data[..at + n] == s + [s[|s| - distance]] {
      assert s == data[..at + n][..|s|] == data[..at + n - 1];
      assert data[at + n - 1] == data[..at + n][|s|] == s[|s| - distance];
      same_grows(data, at - distance, at, n - 1);
    }
  }
}

predicate reaches(t: Token, at: nat) {
  t.Copy? ==> t.distance <= at
}

ghost function extended(done: bytes, t: Token): (r: bytes)
  requires reaches(t, |done|)
  ensures |r| == |done| + length_of(t) && done <= r
{
  if t.Literal? then done + [t.value] else copied(done, t.distance, t.length)
}

lemma extended_stands(data: bytes, at: nat, t: Token)
  requires reaches(t, at) && at + length_of(t) <= |data|
  ensures stands(t, data, at) <==> data[..at + length_of(t)] == extended(data[..at], t)
{
  if t.Copy? {
    copied_is_same(data, at, t.distance, t.length);
  } else {
    assert data[..at + 1] == data[..at] + [data[at]];
    assert extended(data[..at], t)[at] == t.value;
  }
}

ghost function unpack(packed: bytes, i: nat, done: bytes): Option<bytes>
  decreases |packed| - i
{
  var t := token_at(packed, i);
  if i == |packed| then Some(done)
  else if t.Some? && reaches(t.value, |done|) then unpack(packed, i + width(t.value), extended(done, t.value))
  else None
}

lemma unpack_is_sound(packed: bytes, i: nat, done: bytes, data: bytes) returns (tokens: seq<Token>)
  requires i <= |packed| && unpack(packed, i, done) == Some(data)
  ensures done <= data && packed[i..] == codes(tokens) && spells(tokens, data, |done|)
  decreases |packed| - i
{
  hide extended, stands, code_of;
  if i == |packed| { return []; }
  var t := token_at(packed, i).value;
  var rest := unpack_is_sound(packed, i + width(t), extended(done, t), data);
  assert done == data[..|done|] && extended(done, t) == data[..|done| + length_of(t)];
  extended_stands(data, |done|, t);
  reads_code(packed, i, t, codes(rest));
  tokens := [t] + rest;
  assert tokens[1..] == rest;
}

lemma unpack_is_complete(tokens: seq<Token>, packed: bytes, i: nat, data: bytes, at: nat)
  requires i <= |packed| && at <= |data| && packed[i..] == codes(tokens) && spells(tokens, data, at)
  ensures unpack(packed, i, data[..at]) == Some(data)
{
  hide extended, code_of;
  if tokens == [] {
    assert data[..at] == data;
  } else {
    var t := tokens[0];
    reads_code(packed, i, t, codes(tokens[1..]));
    extended_stands(data, at, t);
    unpack_is_complete(tokens[1..], packed, i + width(t), data, at + length_of(t));
  }
}

lemma unpack_agrees(packed: bytes, data: bytes)
  ensures unpacked_spec(packed, data) <==> unpack(packed, 0, []) == Some(data)
{
  hide spell, spell_spec, spells, written, written_spec, codes, unpack;
  assert packed[0..] == packed && data[..0] == [];
  if unpacked_spec(packed, data) {
    var tokens :| packed == written'value(tokens) && spell'value(tokens, data, 0);
    spells_agrees(tokens, data, 0);
    codes_agrees(tokens);
    unpack_is_complete(tokens, packed, 0, data, 0);
  } else if unpack(packed, 0, []) == Some(data) {
    var tokens := unpack_is_sound(packed, 0, [], data);
    spells_agrees(tokens, data, 0);
    codes_agrees(tokens);
    assert Support.some<seq<Token>>(tokens);
  }
}

lemma decompress_agrees(packed: bytes, r: Option<bytes>)
  ensures decompress_spec(packed, r) <==> r == unpack(packed, 0, [])
{
  hide unpacked_spec, unpack;
  forall data ensures unpacked_spec(packed, data) <==> unpack(packed, 0, []) == Some(data) {
    unpack_agrees(packed, data);
  }
  var found := unpack(packed, 0, []);
  if found.Some? { assert Support.some<seq<byte>>(found.value) && unpacked_spec(packed, found.value); }
}

method extend(buffer: array<byte>, at: nat, t: Token)
  requires reaches(t, at) && at + length_of(t) <= buffer.Length
  modifies buffer
  ensures buffer[..at + length_of(t)] == extended(old(buffer[..at]), t)
{
  if t.Literal? {
    buffer[at] := t.value;
    return;
  }
  ghost var done := buffer[..at];
  for n := 0 to t.length
    invariant buffer[..at + n] == copied(done, t.distance, n)
  {
    ghost var s := buffer[..at + n];
    assert copied(done, t.distance, n + 1) == s + [s[|s| - t.distance]] by { reveal copied; }
    buffer[at + n] := buffer[at + n - t.distance];
    assert buffer[..at + n + 1] == s + [s[|s| - t.distance]];
  }
}

method widened(buffer: array<byte>, used: nat) returns (r: array<byte>)
  requires used <= buffer.Length
  ensures fresh(r) && r.Length >= used + 255 && r[..used] == buffer[..used]
{
  r := new byte[2 * used + 255](k reads buffer => if 0 <= k < used then buffer[k] else 0);
}

method unpack_all(packed: bytes) returns (r: Option<bytes>)
  ensures r == unpack(packed, 0, [])
{
  hide extended;
  var buffer := new byte[0](_ => 0);
  var i, at := 0, 0;
  assert buffer[..0] == [];
  while i < |packed|
    invariant 0 <= i <= |packed| && 0 <= at <= buffer.Length && fresh(buffer)
    invariant unpack(packed, i, buffer[..at]) == unpack(packed, 0, [])
  {
    var t := token_at(packed, i);
    if t.None? || !reaches(t.value, at) { return None; }
    if at + 255 > buffer.Length { buffer := widened(buffer, at); }
    extend(buffer, at, t.value);
    i, at := i + width(t.value), at + length_of(t.value);
  }
  return Some(buffer[..at]);
}

// ---- The obligations. The defaults prove the others from these.

function compress(data: Prelude.bytes): Prelude.bytes
  requires compress_pre(data)
{
  codes(greedy(data, 0))
} by method {
  var packed := pack(data);
  return packed;
}

lemma compress_implementation_is_correct(data: Prelude.bytes)
  requires compress_pre(data)
  ensures compress_spec(data, compress(data))
{
  hide spell, spell_spec, spells, written, written_spec, codes, greedy, is_better, is_better_spec;
  var tokens := greedy(data, 0);
  greedy_spells(data, 0);
  spells_agrees(tokens, data, 0);
  codes_agrees(tokens);
  forall other | spell'value(other, data, 0) ensures !is_better'value(other, tokens) {
    greedy_is_better(other, data);
  }
  assert Support.some<seq<Token>>(tokens);
}

lemma only_greedy(data: bytes, packed: bytes)
  requires compress_spec(data, packed)
  ensures packed == codes(greedy(data, 0))
{
  hide spell, spell_spec, spells, written, written_spec, codes, greedy, is_better, is_better_spec;
  var tokens :| && spell'value(tokens, data, 0) && packed == written'value(tokens)
                && forall other | spell'value(other, data, 0) :: !is_better'value(other, tokens);
  greedy_spells(data, 0);
  spells_agrees(greedy(data, 0), data, 0);
  greedy_is_better(tokens, data);
  codes_agrees(tokens);
}

lemma compress_is_unambiguous(data: Prelude.bytes, packed: Prelude.bytes, other': Prelude.bytes)
  requires compress_pre(data) && compress_spec(data, packed)
  requires compress_spec(data, other')
  ensures packed == other'
{
  hide compress_spec;
  only_greedy(data, packed);
  only_greedy(data, other');
}

lemma compress_ensures_1(data: Prelude.bytes, packed: Prelude.bytes)
  requires compress_pre(data) && compress_spec(data, packed)
  ensures decompress'value(packed) == Prelude.Some(data)
{
  hide spell, spell_spec, written, written_spec, is_better, is_better_spec, unpack;
  unpack_agrees(packed, data);
}

function decompress(packed: Prelude.bytes): Prelude.Option<Prelude.bytes>
  requires decompress_pre(packed)
{
  unpack(packed, 0, [])
} by method {
  var r := unpack_all(packed);
  return r;
}

lemma decompress_implementation_is_correct(packed: Prelude.bytes)
  requires decompress_pre(packed)
  ensures decompress_spec(packed, decompress(packed))
{
  hide decompress_spec, unpack;
  decompress_agrees(packed, decompress(packed));
}

lemma decompress_is_unambiguous(packed: Prelude.bytes, r: Prelude.Option<Prelude.bytes>,
                                other': Prelude.Option<Prelude.bytes>)
  requires decompress_pre(packed) && decompress_spec(packed, r)
  requires decompress_spec(packed, other')
  ensures r == other'
{
  hide decompress_spec, unpack;
  decompress_agrees(packed, r);
  decompress_agrees(packed, other');
}
