function halve(n: int): int
  requires n % 2 == 0
{
  n / 2
}

lemma boast(n: int) ensures abs(n) > 0 {}  // # error: a postcondition could not be proved
