// Model-written. Not trusted: djinnc's gate reads it, and Dafny proves it against sort.djinn.

// ---- Order

ghost predicate ascends(s: seq<int>) {
  forall i, k | 0 <= i <= k < |s| :: s[i] <= s[k]
}

// The specification compares only neighbours.
lemma chain(items: seq<int>, r: seq<int>, i: int, k: int)
  requires in_order_spec(items, r) && 0 <= i <= k < |r|
  ensures r[i] <= r[k]
  decreases k
{
  if i < k { chain(items, r, i, k - 1); }
}

lemma outputs_ascend(items: seq<int>, r: seq<int>)
  requires in_order_spec(items, r)
  ensures ascends(r)
{
  forall i, k | 0 <= i <= k < |r| ensures r[i] <= r[k] { chain(items, r, i, k); }
}

lemma one_way_to_ascend(a: seq<int>, b: seq<int>)
  requires ascends(a) && ascends(b) && multiset(a) == multiset(b)
  ensures a == b
{
  assert |a| == |multiset(a)| == |b|;
  if a != [] {
    assert a[0] in multiset(b) && b[0] in multiset(a);
    assert a == [a[0]] + a[1..] && b == [a[0]] + b[1..];
    assert multiset(a[1..]) == multiset(a) - multiset{a[0]} == multiset(b[1..]);
    one_way_to_ascend(a[1..], b[1..]);
  }
}

// ---- Insertion sort is the easier to prove things of. It never runs.

ghost function inserted(x: int, s: seq<int>): (r: seq<int>)
  requires ascends(s)
  ensures ascends(r) && multiset(r) == multiset(s) + multiset{x}
{
  if s == [] || x <= s[0] then [x] + s
  else
    var rest := inserted(x, s[1..]);
    assert s == [s[0]] + s[1..];
    assert rest[0] in multiset(rest);
    [s[0]] + rest
}

ghost function by_insertion(s: seq<int>): (r: seq<int>)
  ensures ascends(r) && multiset(r) == multiset(s)
{
  if s == [] then [] else assert s == [s[0]] + s[1..]; inserted(s[0], by_insertion(s[1..]))
}

// ---- Merge sort is what runs.

// `done` has the first i items of a and the first k of b in order, and nothing that is left is smaller.
opaque ghost predicate merging(a: seq<int>, i: nat, b: seq<int>, k: nat, done: seq<int>) {
  && i <= |a| && k <= |b| && ascends(a) && ascends(b) && ascends(done)
  && multiset(done) == multiset(a[..i]) + multiset(b[..k])
  && (done != [] && i < |a| ==> done[|done| - 1] <= a[i])
  && (done != [] && k < |b| ==> done[|done| - 1] <= b[k])
}

lemma takes_next(a: seq<int>, i: nat, b: seq<int>, k: nat, done: seq<int>)
  requires merging(a, i, b, k, done) || merging(b, k, a, i, done)
  requires i < |a| && (k < |b| ==> a[i] <= b[k])
  ensures merging(a, i + 1, b, k, done + [a[i]]) && merging(b, k, a, i + 1, done + [a[i]])
{
  reveal merging;
  assert a[..i + 1] == a[..i] + [a[i]];
}

method merge(a: seq<int>, b: seq<int>) returns (r: seq<int>)
  requires ascends(a) && ascends(b)
  ensures ascends(r) && multiset(r) == multiset(a) + multiset(b)
{
  var merged := new int[|a| + |b|](_ => 0);
  var i, k := 0, 0;
  ghost var done: seq<int> := [];
  assert merging(a, 0, b, 0, []) by { reveal merging; }
  while i + k < merged.Length
    invariant 0 <= i <= |a| && 0 <= k <= |b| && |done| == i + k && merging(a, i, b, k, done)
    invariant forall n | 0 <= n < |done| :: merged[n] == done[n]
  {
    hide ascends;
    if k == |b| || (i < |a| && a[i] <= b[k]) {
      takes_next(a, i, b, k, done);
      merged[i + k], done, i := a[i], done + [a[i]], i + 1;
    } else {
      takes_next(b, k, a, i, done);
      merged[i + k], done, k := b[k], done + [b[k]], k + 1;
    }
  }
  r := merged[..];
  assert r == done && a[..i] == a && b[..k] == b;
  reveal merging;
}

method merge_sort(s: seq<int>) returns (r: seq<int>)
  ensures ascends(r) && multiset(r) == multiset(s)
  decreases |s|
{
  if |s| < 2 { return s; }
  var left := merge_sort(s[..|s| / 2]);
  var right := merge_sort(s[|s| / 2..]);
  assert s == s[..|s| / 2] + s[|s| / 2..];
  r := merge(left, right);
}

// ---- The obligations. The defaults prove the others from these.

lemma in_order_is_unambiguous(items: seq<int>, r: seq<int>, other': seq<int>)
  requires in_order_pre(items) && in_order_spec(items, r)
  requires in_order_spec(items, other')
  ensures r == other'
{
  outputs_ascend(items, r);
  outputs_ascend(items, other');
  one_way_to_ascend(r, other');
}

lemma in_order_ensures_1(items: seq<int>, r: seq<int>)
  requires in_order_pre(items) && in_order_spec(items, r)
  ensures |r| == |items|
{
  assert |r| == |multiset(r)|;
}

function in_order(items: seq<int>): seq<int>
  requires in_order_pre(items)
{
  by_insertion(items)
} by method {
  var r := merge_sort(items);
  one_way_to_ascend(r, by_insertion(items));
  return r;
}
