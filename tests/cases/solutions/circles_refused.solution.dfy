// Model-written.

function even(n: int): bool
  requires even_pre(n)
{ false }

lemma even_implementation_is_correct(n: int)  // error: it uses the type `Even`, whose constraint rests on it
  requires even_pre(n)
  ensures even_spec(n, even(n))
{ var d := Support.any<Even>(); assert even(d); }

type Empty = x: int | false ghost witness (Anything(); 0)  // error: it uses the type `Empty`

lemma Anything() ensures false { var d := Support.any<Empty>(); }  // error: it uses the type `Empty`

ghost predicate Inhabited<T(!new)>() { exists x: T {:nowarn} :: true }

ghost predicate Paradox() { !Inhabited<Liar>() }  // error: it uses the type `Liar`

type Liar = x: int | Paradox() witness *  // error: it uses the type `Liar`

// A constrained type that closes no circle is fine.
type Small = x: int | 0 <= x < 10

function Twice(n: Small): int { double'value(n) }
