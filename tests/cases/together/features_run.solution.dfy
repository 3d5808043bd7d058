function half(n: nat): nat
  requires half_pre(n)
{
  n / 2
}

function climb_choose_third<T(==, !new)>(n: nat): int
  requires climb_choose_third_pre<T>(n)
{
  n / 3
}

ghost predicate climb_invariant<T(!new)>(call': climb'Call<T>, last': climb_Last<T>, g': Globals'Record)
{
  call'.n >= 0
}
