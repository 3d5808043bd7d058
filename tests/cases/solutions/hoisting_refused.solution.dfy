function Nonzero(n: int): (r: int) requires n != 0 ensures n != 0 && r == n { n }
predicate Mark(b: byte) { true }

lemma ACallOutsideItsRequires(s: seq<int>) requires |s| == 2 && s[0] == 0 && s[1] == 0 {
  assert forall j | 0 <= j < 1 :: if s[j] != 0 then s[j] == s[j + Nonzero(j)] else false; // error: hold
}

lemma InACopyThatMatchMakes(o: Option<int>) {
  match o {
    case None =>
    case Some(_) => assert forall j: byte :: if j < 255 then Mark(j) == Mark(j + 1) else false; // error: hold
  }
}

lemma TheTriggersStillWork(s: seq<int>)
  requires |s| > 9 && forall j | 0 < j < 4 :: s[j] <= s[j + Nonzero(j)]
  ensures s[1] <= s[2] <= s[4]
{}
