// Dafny that the search must read past comments, attributes, proofs and members.
datatype Plot = Strip(length: nat) | Field(width: nat, depth: nat) {
  function area(): int { if Strip? then length else width * depth }
}

lemma area'is'natural(p: Plot) ensures p.area() >= 0 {}

function {:fuel 2} fence'(p: Plot): (posts: int) /* { not the body } */
  ensures posts >= 0
{
  area'is'natural(p);
  assert p.Strip? || p.Field? by { }
  match p
  case Strip(n) => |seq(n, _ => '}')|
  case Field(w, d) => 2 * (w + d)
}
