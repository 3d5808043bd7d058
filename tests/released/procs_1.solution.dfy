// Model-written, against release 1. It must keep working as it is: never edit it.

ghost predicate supply_invariant(call': supply'Call, last': supply_Last, g': Globals'Record)
{
  Globals'invariant(g') && g'.label'k == call'.entry'.label'k
}

ghost function supply_rank(call': supply'Call, last': supply_Last, g': Globals'Record): supply'Rank
{
  if last'.at'.supply'At_0? then (1, 0) else (0, 0)
}

lemma supply_starts(call': supply'Call)
  requires supply_pre(call')
  ensures var first': supply_Last := supply'Went(supply'At_0());
    supply'known(call', first', call'.entry') && supply_invariant(call', first', call'.entry')
{}

function supply_step(call': supply'Call, last': supply_Last, g': Globals'Record): (supply_Step, Globals'Record)
  requires supply'known(call', last', g') && supply_invariant(call', last', g')
{
  match last'
  case supply'Went(_) => (supply'Do_sleep(supply'At_1(), 1), g')
  case supply'Did_sleep(_) =>
    (supply'Return(()), g'.(stock := g'.stock + call'.amount, changes' := g'.changes' + 1))
}

lemma supply_step_is_correct(call': supply'Call, last': supply_Last, g': Globals'Record)
  requires supply'known(call', last', g') && supply_invariant(call', last', g')
  ensures hide *; var chosen' := supply_step(call', last', g');
    supply_step_spec(call', last', g', chosen'.0, chosen'.1)
{}

lemma supply_step_is_unambiguous(call': supply'Call, last': supply_Last, g': Globals'Record, step': supply_Step, after': Globals'Record,
    other': supply_Step, other_after': Globals'Record)
  requires supply'known(call', last', g') && supply_invariant(call', last', g')
  requires supply_step_spec(call', last', g', step', after')
  requires supply_step_spec(call', last', g', other', other_after')
  ensures step' == other' && after' == other_after'
{}

lemma supply_preserves(call': supply'Call, last': supply_Last, g': Globals'Record, step': supply_Step, after': Globals'Record,
    next': supply_Last, resumed': Globals'Record)
  requires supply'known(call', last', g') && supply_invariant(call', last', g')
  requires supply_step_spec(call', last', g', step', after')
  requires supply'answers(call', step', after', next', resumed')
  ensures supply'known(call', next', resumed') && supply_invariant(call', next', resumed')
  ensures supply'descends(supply_rank(call', last', g'), supply_rank(call', next', resumed'))
{
  supply'preserves_in_0(call', last', g', step', after', next', resumed');
}

ghost predicate doubled_invariant(call': doubled'Call, last': doubled_Last, g': Globals'Record)
{
  last'.at'.doubled'At_1? ==> last'.at'.r + 2 * last'.at'.left == 2 * call'.n
}

ghost function doubled_rank(call': doubled'Call, last': doubled_Last, g': Globals'Record): doubled'Rank
{
  match last'.at'
  case doubled'At_0() => (1, 0, 0)
  case doubled'At_1(_, _, _) => (0, last'.at'.measure'h3, 0)
}

function doubled_step(call': doubled'Call, last': doubled_Last, g': Globals'Record): (doubled_Step, Globals'Record)
  requires doubled'known(call', last', g') && doubled_invariant(call', last', g')
{
  // TODO: put an expression in place of this line
}

ghost predicate spell_invariant(call': spell'Call, last': spell_Last, g': Globals'Record)
{
  !last'.at'.spell'At_0? ==> last'.at'.items'h2 == call'.word && last'.at'.index'h3 >= 0
}

function spell_step(call': spell'Call, last': spell_Last, g': Globals'Record): (spell_Step, Globals'Record)
  requires spell'known(call', last', g') && spell_invariant(call', last', g')
{
  (match last'.at'
   case spell'At_0() => spell'Go(spell'At_1(call'.word, 0, |call'.word| + 1))
   case spell'At_1(items, i, left) =>
     if i < |items| then spell'Do_println(spell'At_2(items, i, left), [items[i]]) else spell'Return(())
   case spell'At_2(items, i, _) => spell'Go(spell'At_1(items, i + 1, Support.height(|items| - i - 1))), g')
}

ghost predicate rounds_invariant(call': rounds'Call, last': rounds_Last, g': Globals'Record)
{
  !last'.at'.rounds'At_0? ==> last'.at'.limit'h4 == call'.high && last'.at'.turn >= call'.low
}

ghost function rounds_rank(call': rounds'Call, last': rounds_Last, g': Globals'Record): rounds'Rank
{
  // TODO: put an expression in place of this line
}

ghost predicate main_invariant(call': main'Call, last': main_Last, g': Globals'Record)
{
  && call'.in_main'
  && (last'.main'Did_doubled? ==> last'.doubled'answer == 6)
  && match last'.at'
     case main'At_3(six) => six == 6
     case main'At_4(six) => six == 6
     case main'At_5(six) => six == 6 && last'.main'Did_await_change?
     case _ => true
}

lemma main_starts(call': main'Call)
  requires main_pre(call')
  ensures var first': main_Last := main'Went(main'At_0());
    main'known(call', first', call'.entry') && main_invariant(call', first', call'.entry')
{}

function main_step(call': main'Call, last': main_Last, g': Globals'Record): (main_Step, Globals'Record)
  requires main'known(call', last', g') && main_invariant(call', last', g')
{
  (match last'.at'
   case main'At_0() => main'Do_spawn'supply(main'At_1(), supply'Call(3, g', false))
   case main'At_1() => main'Do_doubled(main'At_2(), doubled'Call(3, g', call'.in_main'))
   case main'At_2() => main'Do_spell(main'At_3(6), spell'Call(g'.label'k, g', call'.in_main'))
   case main'At_3(six) => main'Go(main'At_4(six))
   case main'At_4(six) =>
     if g'.stock > 0 then main'Do_println(main'At_6(), show(six + g'.stock))
     else main'Do_await_change(main'At_5(six), "line 32, in `main`")
   case main'At_5(six) => main'Go(main'At_4(six))
   case main'At_6() => main'Return(()), g')
}

lemma main_step_is_correct(call': main'Call, last': main_Last, g': Globals'Record)
  requires main'known(call', last', g') && main_invariant(call', last', g')
  ensures hide *; var chosen' := main_step(call', last', g');
    main_step_spec(call', last', g', chosen'.0, chosen'.1)
{}

lemma main_step_is_unambiguous(call': main'Call, last': main_Last, g': Globals'Record, step': main_Step, after': Globals'Record,
    other': main_Step, other_after': Globals'Record)
  requires main'known(call', last', g') && main_invariant(call', last', g')
  requires main_step_spec(call', last', g', step', after')
  requires main_step_spec(call', last', g', other', other_after')
  ensures step' == other' && after' == other_after'
{}

lemma main_preserves(call': main'Call, last': main_Last, g': Globals'Record, step': main_Step, after': Globals'Record,
    next': main_Last, resumed': Globals'Record)
  requires main'known(call', last', g') && main_invariant(call', last', g')
  requires main_step_spec(call', last', g', step', after')
  requires main'answers(call', step', after', next', resumed')
  ensures main'known(call', next', resumed') && main_invariant(call', next', resumed')
{
  main'preserves_in_0(call', last', g', step', after', next', resumed');
}
