ghost function ranked_rank(call': ranked'Call, last': ranked_Last, g': Globals'Record): ranked'Rank
{
  match last'.at'
  case ranked'At_0() => (1, 0, 0)
  case ranked'At_1(i, _) => (0, if i < call'.n then call'.n - i else 0, 0)
}
