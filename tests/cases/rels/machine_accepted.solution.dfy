// Write a body under each header below, and add any helpers. The headers are pinned: leave them as they are.
// `djinnc status` shows what remains, and `djinnc verify --only NAME` checks one obligation.
// The names that the headers use are defined in spec.dfy, which `djinnc translate` writes.

// What holds at each point, beyond what djinnc knows.
ghost predicate transfer_invariant(call': transfer'Call, last': transfer_Last, g': Globals'Record)
{
  // TODO: put an expression in place of this line
}

// A measure that falls with every step.
ghost function transfer_rank(call': transfer'Call, last': transfer_Last, g': Globals'Record): transfer'Rank
{
  // TODO: put an expression in place of this line
}

// The invariant holds at the start.
lemma transfer_starts(call': transfer'Call)
  requires transfer_pre(call')
  ensures var first': transfer_Last := transfer'Went(transfer'At_0());
    transfer'known(call', first', call'.entry') && transfer_invariant(call', first', call'.entry')
{
  // TODO: put a proof in place of this line
}

// The code for the next step.
function transfer_step(call': transfer'Call, last': transfer_Last, g': Globals'Record): (transfer_Step, Globals'Record)
  requires transfer'known(call', last', g') && transfer_invariant(call', last', g')
{
  // TODO: put an expression in place of this line
}

// The code's step is one that the specification allows.
lemma transfer_step_is_correct(call': transfer'Call, last': transfer_Last, g': Globals'Record)
  requires transfer'known(call', last', g') && transfer_invariant(call', last', g')
  ensures hide *; var chosen' := transfer_step(call', last', g');
    transfer_step_spec(call', last', g', chosen'.0, chosen'.1)
{
  // TODO: put a proof in place of this line
}

// The specification allows no other step.
lemma transfer_step_is_unambiguous(call': transfer'Call, last': transfer_Last, g': Globals'Record, step': transfer_Step, after': Globals'Record,
    other': transfer_Step, other_after': Globals'Record)
  requires transfer'known(call', last', g') && transfer_invariant(call', last', g')
  requires transfer_step_spec(call', last', g', step', after')
  requires transfer_step_spec(call', last', g', other', other_after')
  ensures step' == other' && after' == other_after'
{
  // TODO: put a proof in place of this line
}

// Every step keeps the invariant, and lowers the rank if there is one.
lemma transfer_preserves(call': transfer'Call, last': transfer_Last, g': Globals'Record, step': transfer_Step, after': Globals'Record,
    next': transfer_Last, resumed': Globals'Record)
  requires transfer'known(call', last', g') && transfer_invariant(call', last', g')
  requires transfer_step_spec(call', last', g', step', after')
  requires transfer'answers(call', step', after', next', resumed')
  ensures transfer'known(call', next', resumed') && transfer_invariant(call', next', resumed')
  ensures transfer'descends(transfer_rank(call', last', g'), transfer_rank(call', next', resumed'))
{
  // TODO: put a proof in place of this line
}

// What holds at each point, beyond what djinnc knows.
ghost predicate spin_invariant(call': spin'Call, last': spin_Last, g': Globals'Record)
{
  // TODO: put an expression in place of this line
}

// A measure that falls with every step.
ghost function spin_rank(call': spin'Call, last': spin_Last, g': Globals'Record): spin'Rank
{
  // TODO: put an expression in place of this line
}

// The invariant holds at the start.
lemma spin_starts(call': spin'Call)
  requires spin_pre(call')
  ensures var first': spin_Last := spin'Went(spin'At_0());
    spin'known(call', first', call'.entry') && spin_invariant(call', first', call'.entry')
{
  // TODO: put a proof in place of this line
}

// The code for the next step.
function spin_step(call': spin'Call, last': spin_Last, g': Globals'Record): (spin_Step, Globals'Record)
  requires spin'known(call', last', g') && spin_invariant(call', last', g')
{
  // TODO: put an expression in place of this line
}

// The code's step is one that the specification allows.
lemma spin_step_is_correct(call': spin'Call, last': spin_Last, g': Globals'Record)
  requires spin'known(call', last', g') && spin_invariant(call', last', g')
  ensures hide *; var chosen' := spin_step(call', last', g');
    spin_step_spec(call', last', g', chosen'.0, chosen'.1)
{
  // TODO: put a proof in place of this line
}

// The specification allows no other step.
lemma spin_step_is_unambiguous(call': spin'Call, last': spin_Last, g': Globals'Record, step': spin_Step, after': Globals'Record,
    other': spin_Step, other_after': Globals'Record)
  requires spin'known(call', last', g') && spin_invariant(call', last', g')
  requires spin_step_spec(call', last', g', step', after')
  requires spin_step_spec(call', last', g', other', other_after')
  ensures step' == other' && after' == other_after'
{
  // TODO: put a proof in place of this line
}

// Every step keeps the invariant, and lowers the rank if there is one.
lemma spin_preserves(call': spin'Call, last': spin_Last, g': Globals'Record, step': spin_Step, after': Globals'Record,
    next': spin_Last, resumed': Globals'Record)
  requires spin'known(call', last', g') && spin_invariant(call', last', g')
  requires spin_step_spec(call', last', g', step', after')
  requires spin'answers(call', step', after', next', resumed')
  ensures spin'known(call', next', resumed') && spin_invariant(call', next', resumed')
  ensures spin'descends(spin_rank(call', last', g'), spin_rank(call', next', resumed'))
{
  // TODO: put a proof in place of this line
}

// An input has at most one output.
lemma triangle_is_unambiguous(n: nat, r: int, other': int)
  requires triangle_pre(n) && triangle_spec(n, r)
  requires triangle_spec(n, other')
  ensures r == other'
{
  // TODO: put a proof in place of this line
}

// Every input has an output.
lemma triangle_exists(n: nat)
  requires triangle_pre(n) && triangle'below(n)
  ensures exists r: int :: triangle_spec(n, r)
{
  // TODO: put a proof in place of this line
}

// The code.
function triangle(n: nat): int
  requires triangle_pre(n)
{
  // TODO: put an expression in place of this line
}

// The code's output meets the lines.
lemma triangle_implementation_is_correct(n: nat)
  requires triangle_pre(n) && triangle'below(n)
  ensures triangle_spec(n, triangle(n))
{
  // TODO: put a proof in place of this line
}

// What holds at each point, beyond what djinnc knows.
ghost predicate claims_invariant(call': claims'Call, last': claims_Last, g': Globals'Record)
{
  // TODO: put an expression in place of this line
}

// A measure that falls with every step.
ghost function claims_rank(call': claims'Call, last': claims_Last, g': Globals'Record): claims'Rank
{
  // TODO: put an expression in place of this line
}

// The invariant holds at the start.
lemma claims_starts(call': claims'Call)
  requires claims_pre(call')
  ensures var first': claims_Last := claims'Went(claims'At_0());
    claims'known(call', first', call'.entry') && claims_invariant(call', first', call'.entry')
{
  // TODO: put a proof in place of this line
}

// The code for the next step.
function claims_step(call': claims'Call, last': claims_Last, g': Globals'Record): (claims_Step, Globals'Record)
  requires claims'known(call', last', g') && claims_invariant(call', last', g')
{
  // TODO: put an expression in place of this line
}

// The code's step is one that the specification allows.
lemma claims_step_is_correct(call': claims'Call, last': claims_Last, g': Globals'Record)
  requires claims'known(call', last', g') && claims_invariant(call', last', g')
  ensures hide *; var chosen' := claims_step(call', last', g');
    claims_step_spec(call', last', g', chosen'.0, chosen'.1)
{
  // TODO: put a proof in place of this line
}

// The specification allows no other step.
lemma claims_step_is_unambiguous(call': claims'Call, last': claims_Last, g': Globals'Record, step': claims_Step, after': Globals'Record,
    other': claims_Step, other_after': Globals'Record)
  requires claims'known(call', last', g') && claims_invariant(call', last', g')
  requires claims_step_spec(call', last', g', step', after')
  requires claims_step_spec(call', last', g', other', other_after')
  ensures step' == other' && after' == other_after'
{
  // TODO: put a proof in place of this line
}

// Every step keeps the invariant, and lowers the rank if there is one.
lemma claims_preserves(call': claims'Call, last': claims_Last, g': Globals'Record, step': claims_Step, after': Globals'Record,
    next': claims_Last, resumed': Globals'Record)
  requires claims'known(call', last', g') && claims_invariant(call', last', g')
  requires claims_step_spec(call', last', g', step', after')
  requires claims'answers(call', step', after', next', resumed')
  ensures claims'known(call', next', resumed') && claims_invariant(call', next', resumed')
  ensures claims'descends(claims_rank(call', last', g'), claims_rank(call', next', resumed'))
{
  // TODO: put a proof in place of this line
}

// What holds at each point, beyond what djinnc knows.
ghost predicate count_invariant(call': count'Call, last': count_Last, g': Globals'Record)
{
  // TODO: put an expression in place of this line
}

// A measure that falls with every step.
ghost function count_rank(call': count'Call, last': count_Last, g': Globals'Record): count'Rank
{
  // TODO: put an expression in place of this line
}

// The invariant holds at the start.
lemma count_starts(call': count'Call)
  requires count_pre(call')
  ensures var first': count_Last := count'Went(count'At_0());
    count'known(call', first', call'.entry') && count_invariant(call', first', call'.entry')
{
  // TODO: put a proof in place of this line
}

// The code for the next step.
function count_step(call': count'Call, last': count_Last, g': Globals'Record): (count_Step, Globals'Record)
  requires count'known(call', last', g') && count_invariant(call', last', g')
{
  // TODO: put an expression in place of this line
}

// The code's step is one that the specification allows.
lemma count_step_is_correct(call': count'Call, last': count_Last, g': Globals'Record)
  requires count'known(call', last', g') && count_invariant(call', last', g')
  ensures hide *; var chosen' := count_step(call', last', g');
    count_step_spec(call', last', g', chosen'.0, chosen'.1)
{
  // TODO: put a proof in place of this line
}

// The specification allows no other step.
lemma count_step_is_unambiguous(call': count'Call, last': count_Last, g': Globals'Record, step': count_Step, after': Globals'Record,
    other': count_Step, other_after': Globals'Record)
  requires count'known(call', last', g') && count_invariant(call', last', g')
  requires count_step_spec(call', last', g', step', after')
  requires count_step_spec(call', last', g', other', other_after')
  ensures step' == other' && after' == other_after'
{
  // TODO: put a proof in place of this line
}

// Every step keeps the invariant, and lowers the rank if there is one.
lemma count_preserves(call': count'Call, last': count_Last, g': Globals'Record, step': count_Step, after': Globals'Record,
    next': count_Last, resumed': Globals'Record)
  requires count'known(call', last', g') && count_invariant(call', last', g')
  requires count_step_spec(call', last', g', step', after')
  requires count'answers(call', step', after', next', resumed')
  ensures count'known(call', next', resumed') && count_invariant(call', next', resumed')
  ensures count'descends(count_rank(call', last', g'), count_rank(call', next', resumed'))
{
  // TODO: put a proof in place of this line
}
