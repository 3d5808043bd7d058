// The total of a measure over a map's values, for invariants. It is never computed.

// The last two clauses let a caller store or remove a key without a hint.
opaque ghost function sum_by<K(!new), V(!new)>(m: map<K, V>, measure: V -> int): (r: int)
  ensures r == total'of(m, measure)
  ensures |m| == 0 ==> r == 0
  ensures forall key, value {:trigger m[key := value]} ::
            total'of(m[key := value], measure) == r - total'share(m, measure, key) + measure(value)
  ensures forall key {:trigger m - {key}} :: total'of(m - {key}, measure) == r - total'share(m, measure, key)
{
  reveal total'of();
  assert forall key {:trigger m - {key}} ::
      total'of(m - {key}, measure) == total'of(m, measure) - total'share(m, measure, key) by {
    forall key ensures total'of(m - {key}, measure) == total'of(m, measure) - total'share(m, measure, key) {
      total'without(m, measure, key);
    }
  }
  assert forall key, value {:trigger m[key := value]} ::
      total'of(m[key := value], measure) == total'of(m - {key}, measure) + measure(value) by {
    forall key, value ensures total'of(m[key := value], measure) == total'of(m - {key}, measure) + measure(value) {
      total'without(m[key := value], measure, key);
      assert m[key := value] - {key} == m - {key};
    }
  }
  total'of(m, measure)
}

ghost function total'share<K, V>(m: map<K, V>, measure: V -> int, key: K): int {
  if key in m then measure(m[key]) else 0
}

ghost function total'pick<K, V>(m: map<K, V>): (key: K)
  requires |m| > 0
  ensures key in m
{
  var key :| key in m.Keys; key
}

opaque ghost function total'of<K, V>(m: map<K, V>, measure: V -> int): int
  decreases m.Keys
{
  if |m| == 0 then 0 else var key := total'pick(m); measure(m[key]) + total'of(m - {key}, measure)
}

lemma total'without<K, V>(m: map<K, V>, measure: V -> int, key: K)
  ensures total'of(m - {key}, measure) == total'of(m, measure) - total'share(m, measure, key)
  decreases m.Keys
{
  if key !in m {
    assert m - {key} == m;
  } else {
    var first := total'pick(m);
    assert total'of(m, measure) == measure(m[first]) + total'of(m - {first}, measure) by { reveal total'of(); }
    if first != key {
      total'without(m - {first}, measure, key);
      total'without(m - {key}, measure, first);
      assert m - {first} - {key} == m - {key} - {first};
    }
  }
}
