// Model-written, against release 1. It must keep working as it is: never edit it.

ghost predicate ticker_invariant(call': ticker'Call, last': ticker_Last, g': Globals'Record)
{
  match last'.at'
  case ticker'At_0() => true
  case ticker'At_1(low, high) => high == 2 * low
  case ticker'At_2(low, high) => high == 2 * low
}

lemma ticker_starts(call': ticker'Call)
  requires ticker_pre(call')
  ensures var first': ticker_Last := ticker'Went(ticker'At_0());
    ticker'known(call', first', call'.entry') && ticker_invariant(call', first', call'.entry')
{}

lemma ticker_step_is_correct(call': ticker'Call, last': ticker_Last, g': Globals'Record)
  requires ticker'known(call', last', g') && ticker_invariant(call', last', g')
  ensures hide *; var chosen' := ticker_step(call', last', g');
    ticker_step_spec(call', last', g', chosen'.0, chosen'.1)
{}

lemma ticker_step_is_unambiguous(call': ticker'Call, last': ticker_Last, g': Globals'Record, step': ticker_Step, after': Globals'Record,
    other': ticker_Step, other_after': Globals'Record)
  requires ticker'known(call', last', g') && ticker_invariant(call', last', g')
  requires ticker_step_spec(call', last', g', step', after')
  requires ticker_step_spec(call', last', g', other', other_after')
  ensures step' == other' && after' == other_after'
{}

lemma ticker_preserves(call': ticker'Call, last': ticker_Last, g': Globals'Record, step': ticker_Step, after': Globals'Record,
    next': ticker_Last, resumed': Globals'Record)
  requires ticker'known(call', last', g') && ticker_invariant(call', last', g')
  requires ticker_step_spec(call', last', g', step', after')
  requires ticker'answers(call', step', after', next', resumed')
  ensures ticker'known(call', next', resumed') && ticker_invariant(call', next', resumed')
{
  ticker'preserves_in_0(call', last', g', step', after', next', resumed');
}

ghost function main_rank(call': main'Call, last': main_Last, g': Globals'Record): main'Rank
{
  match last'.at'
  case main'At_0() => (3, 0)
  case main'At_1() => (2, 0)
  case main'At_2() => (1, 0)
  case main'At_3() => (0, 0)
}

lemma main_preserves(call': main'Call, last': main_Last, g': Globals'Record, step': main_Step, after': Globals'Record,
    next': main_Last, resumed': Globals'Record)
  requires main'known(call', last', g') && main_invariant(call', last', g')
  requires main_step_spec(call', last', g', step', after')
  requires main'answers(call', step', after', next', resumed')
  ensures main'known(call', next', resumed') && main_invariant(call', next', resumed')
  ensures main'descends(main_rank(call', last', g'), main_rank(call', next', resumed'))
{
  main'preserves_in_0(call', last', g', step', after', next', resumed');
}
