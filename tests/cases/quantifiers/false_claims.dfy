// Dafny alone accepts all of this.
predicate any(i: int) { true }

function only(a: int): map<int, int> { map i | any(i) && i == a :: 0 := i }

lemma keys_forget_their_context() {
  assert any(1) && any(2) && 0 in only(1) && 0 in only(2);
  assert only(1)[0] == 1 && only(2)[0] == 2;
  assert false;  // error: assertion might not hold
}

function same(i: int): int { i }

lemma keys_forget_their_type() {
  assert same(-1) in map i: nat | i < 3 :: same(i) := 0;  // error: assertion might not hold
}

method unused_subject(n: int) {
  match 1 / n { case x => }  // error: possible division by zero
}

type Letter = c: char | c != 'a' witness 'b'

function letter(u: bv64): Letter requires 0xD800 <= u < 0xD801 {
  u as Letter  // error: might not fit in Letter
}

lemma in_a_claim(u: bv16) {
  assert [u as char] != [];  // error: might not fit in char
}

lemma true_claims_are_still_proved(s: set<real>, u: seq<int>) {
  assert 2.0 in s ==> (map a, b | a in s && b in s :: a := 12)[2.0] == 12;
  assert 7 < |u| && u[7] == 102 ==> (map i | 0 <= i < |u| :: u[i] := u[i] + 100)[102] == 202;
}
