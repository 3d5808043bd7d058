// Model-written. Not trusted: djinnc's gate reads it, and Dafny proves it against imp.djinn.
//
// Names become slots, and each statement becomes one instruction that knows where to go next. An instruction
// stands for the list of statements that is left at that point, so the two machines keep step with each other.

// ---- Variables as slots

// Where `x` first occurs, or the length.
opaque function slot_of(names: seq<string>, x: string, from: nat := 0): (r: nat)
  requires from <= |names|
  ensures from <= r <= |names| && (r < |names| ==> names[r] == x) && forall k | from <= k < r :: names[k] != x
  decreases |names| - from
{
  if from == |names| || names[from] == x then from else slot_of(names, x, from + 1)
}

// A name that is never assigned has no slot.
function read(slots: seq<int>, slot: nat): int {
  if slot < |slots| then slots[slot] else 0
}

opaque ghost function holds(slots: seq<int>, variables: Variables, names: seq<string>): (r: bool)
  ensures r ==> |slots| == |names|
{
  |slots| == |names| && forall x {:trigger slot_of(names, x)} :: get(variables, x, 0) == read(slots, slot_of(names, x))
}

lemma assigns(slots: seq<int>, variables: Variables, names: seq<string>, x: string, n: int)
  requires holds(slots, variables, names) && x in names
  ensures slot_of(names, x) < |slots| && holds(slots[slot_of(names, x) := n], variables[x := n], names)
{
  reveal holds;
}

// ---- Expressions

datatype Term = Constant(n: int) | Slot(slot: nat) | Apply(op: Operator, left: Term, right: Term)

function term_of(e: Expression, names: seq<string>): Term {
  match e
  case Number(n) => Constant(n)
  case Variable(x) => Slot(slot_of(names, x))
  case Binary(op, left, right) => Apply(op, term_of(left, names), term_of(right, names))
}

function leaf(t: Term, slots: seq<int>): Option<int>
  requires !t.Apply?
{
  Some(if t.Slot? then read(slots, t.slot) else t.n)
}

// With one caller this is inlined, unlike `apply`.
function applied(op: Operator, a: int, b: int, heap: Heap): (r: Option<int>)
  ensures r == apply'value(op, a, b, heap)
{
  match op
  case Add => Some(a + b)
  case Subtract => Some(a - b)
  case Multiply => Some(a * b)
  case Divide => if b == 0 then None else Some(a / b)
  case Remainder => if b == 0 then None else Some(a % b)
  case Less => Some(if a < b then 1 else 0)
  case Equal => Some(if a == b then 1 else 0)
  case Item => if has_item'value(heap, a, b) then Some(heap[a][b]) else None
}

// Leaves are read without a call.
opaque function compute(t: Term, slots: seq<int>, heap: Heap): Option<int>
  requires t.Apply?
{
  var a := if t.left.Apply? then compute(t.left, slots, heap) else leaf(t.left, slots);
  var b := if t.right.Apply? then compute(t.right, slots, heap) else leaf(t.right, slots);
  if a.Some? && b.Some? then applied(t.op, a.value, b.value, heap) else None
}

opaque function value_of(t: Term, slots: seq<int>, heap: Heap): Option<int> {
  if t.Apply? then compute(t, slots, heap) else leaf(t, slots)
}

lemma values_agree(e: Expression, slots: seq<int>, variables: Variables, names: seq<string>, heap: Heap)
  requires holds(slots, variables, names)
  ensures value_of(term_of(e, names), slots, heap) == evaluate'value(e, variables, heap)
{
  hide evaluate, apply, apply_spec;
  reveal value_of, compute, holds;
  if e.Binary? {
    values_agree(e.left, slots, variables, names, heap);
    values_agree(e.right, slots, variables, names, heap);
  }
}

// ---- A procedure's slots: its parameters, and then what it assigns

function targets(todo: seq<Statement>): seq<string> {
  if todo == [] then []
  else
    var s := todo[0];
    (if s.Set? || s.New? || s.Call? then [s.name]
     else if s.If? then targets(s.yes) + targets(s.no)
     else if s.While? then targets(s.body)
     else []) + targets(todo[1..])
}

opaque function with_names(names: seq<string>, more: seq<string>): (r: seq<string>)
  ensures names <= r && forall x | x in more :: x in r
  decreases |more|
{
  if more == [] then names
  else
    var next := if more[0] in names then names else names + [more[0]];
    var r := with_names(next, more[1..]);
    assert more[0] in next && more == [more[0]] + more[1..] && r == next + r[|next|..];
    r
}

function names_of(p: Procedure): seq<string> {
  with_names(p.parameters, targets(p.body))
}

function blank(p: Procedure): seq<int> {
  seq(|names_of(p)|, _ => 0)
}

function terms_of(arguments: seq<Expression>, names: seq<string>): seq<Term> {
  seq(|arguments|, k requires 0 <= k < |arguments| => term_of(arguments[k], names))
}

// Puts the values of the arguments from `i` on into `frame`.
opaque function passed(terms: seq<Term>, i: nat, slots: seq<int>, heap: Heap, frame: seq<int>): Option<seq<int>>
  requires i <= |terms| <= |frame|
  decreases |terms| - i
{
  if i == |terms| then Some(frame)
  else
    var v := value_of(terms[i], slots, heap);
    if v.Some? then passed(terms, i + 1, slots, heap, frame[i := v.value]) else None
}

lemma passed_gives(terms: seq<Term>, i: nat, slots: seq<int>, heap: Heap, frame: seq<int>)
  requires i <= |terms| <= |frame|
  ensures var r := passed(terms, i, slots, heap, frame);
    if r.None? then exists k | i <= k < |terms| :: value_of(terms[k], slots, heap).None?
    else
      && |r.value| == |frame|
      && (forall k | i <= k < |terms| :: value_of(terms[k], slots, heap) == Some(r.value[k]))
      && (forall k | 0 <= k < |frame| && !(i <= k < |terms|) :: r.value[k] == frame[k])
  decreases |terms| - i
{
  reveal passed;
  if i < |terms| && value_of(terms[i], slots, heap).Some? {
    passed_gives(terms, i + 1, slots, heap, frame[i := value_of(terms[i], slots, heap).value]);
  }
}

lemma bind_gives(names: seq<string>, arguments: seq<Expression>, variables: Variables, heap: Heap, x: string)
  ensures var r := bind'value(names, arguments, variables, heap);
    && (r.Some? <==> && |names| == |arguments|
                     && forall k | 0 <= k < |arguments| :: evaluate'value(arguments[k], variables, heap).Some?)
    && (r.Some? ==> var k := slot_of(names, x);
          get(r.value, x, 0) == if k < |names| then evaluate'value(arguments[k], variables, heap).value else 0)
{
  hide bind, evaluate, evaluate_spec;
  if names != [] && arguments != [] {
    bind_gives(names[1..], arguments[1..], variables, heap, x);
    assert forall k | 0 < k < |arguments| :: arguments[k] == arguments[1..][k - 1];
    if names[0] != x {
      var k := slot_of(names, x);
      assert k < |names| ==> names[1..][k - 1] == x;
      assert k == slot_of(names[1..], x) + 1;
    }
  }
}

lemma calls_agree(p: Procedure, arguments: seq<Expression>, slots: seq<int>, variables: Variables,
                  names: seq<string>, heap: Heap)
  requires holds(slots, variables, names)
  ensures var given := bind'value(p.parameters, arguments, variables, heap);
    if |arguments| != |p.parameters| then given.None?
    else
      var frame := passed(terms_of(arguments, names), 0, slots, heap, blank(p));
      given.Some? == frame.Some? && (given.Some? ==> holds(frame.value, given.value, names_of(p)))
{
  hide bind, bind_spec, evaluate, evaluate_spec, term_of, targets;
  bind_gives(p.parameters, arguments, variables, heap, "");
  if |arguments| == |p.parameters| {
    var terms, given := terms_of(arguments, names), bind'value(p.parameters, arguments, variables, heap);
    var frame := passed(terms, 0, slots, heap, blank(p));
    passed_gives(terms, 0, slots, heap, blank(p));
    forall k {:trigger terms[k]} {:trigger arguments[k]} | 0 <= k < |terms|
      ensures value_of(terms[k], slots, heap) == evaluate'value(arguments[k], variables, heap)
    {
      values_agree(arguments[k], slots, variables, names, heap);
    }
    if given.Some? {
      forall x {:trigger slot_of(names_of(p), x)}
        ensures get(given.value, x, 0) == read(frame.value, slot_of(names_of(p), x))
      {
        bind_gives(p.parameters, arguments, variables, heap, x);
        var k, j := slot_of(p.parameters, x), slot_of(names_of(p), x);
        assert k < |terms| ==> names_of(p)[k] == x;
        assert j < |terms| ==> p.parameters[j] == x;
      }
      reveal holds;
    }
  }
}

// ---- The compiler

datatype Action =
  | Assign(slot: nat, term: Term)
  | Allocate(slot: nat, term: Term)
  | Put(handle: Term, index: Term, term: Term)
  | Branch(term: Term)
  | Enter(slot: nat, routine: nat, terms: seq<Term>)
  | Leave(term: Term)
  | Jam

// A branch goes to `taken` if its term is not 0.
datatype Instruction = Instruction(action: Action, next: nat, taken: nat)
datatype Routine = Routine(entry: nat, frame: seq<int>)

// What an instruction stands for.
datatype Place = Place(names: seq<string>, todo: seq<Statement>)

// Routines are numbered by their place in `order`.
datatype Source = Source(program: Program, order: seq<string>)

function action_of(source: Source, s: Statement, names: seq<string>): Action {
  match s
  case Set(x, e) => Assign(slot_of(names, x), term_of(e, names))
  case New(x, e) => Allocate(slot_of(names, x), term_of(e, names))
  case Store(handle, index, e) => Put(term_of(handle, names), term_of(index, names), term_of(e, names))
  case If(e, _, _) => Branch(term_of(e, names))
  case While(e, _) => Branch(term_of(e, names))
  case Call(x, callee, arguments) =>
    if callee in source.program && |arguments| == |source.program[callee].parameters| then
      Enter(slot_of(names, x), slot_of(source.order, callee), terms_of(arguments, names))
    else Jam
  case Return(e) => Leave(term_of(e, names))
}

ghost predicate is_at(places: seq<Place>, pc: nat, names: seq<string>, todo: seq<Statement>) {
  pc < |places| && places[pc] == Place(names, todo)
}

opaque ghost predicate stands_for(source: Source, places: seq<Place>, i: Instruction, place: Place) {
  var Place(names, todo) := place;
  if todo == [] then i.action == Leave(Constant(0))
  else
    var s := todo[0];
    && i.action == action_of(source, s, names)
    && (s.Set? || s.New? || s.Call? ==> s.name in names)
    && is_at(places, i.next, names, if s.If? then s.no + todo[1..] else todo[1..])
    && (s.If? ==> is_at(places, i.taken, names, s.yes + todo[1..]))
    && (s.While? ==> is_at(places, i.taken, names, s.body + todo))
}

// Every instruction is right, except those that are still to be filled in.
opaque ghost function is_sound(source: Source, code: seq<Instruction>, places: seq<Place>, pending: set<nat>): (r: bool)
  ensures r ==> |code| == |places|
{
  && |code| == |places|
  && forall pc | 0 <= pc < |code| && pc !in pending :: stands_for(source, places, code[pc], places[pc])
}

const UNFINISHED := Instruction(Jam, 0, 0)

lemma reserves(source: Source, code: seq<Instruction>, places: seq<Place>, pending: set<nat>, place: Place)
  requires is_sound(source, code, places, pending)
  ensures is_sound(source, code + [UNFINISHED], places + [place], pending + {|code|})
{
  hide action_of;
  reveal is_sound, stands_for;
}

lemma fills_in(source: Source, code: seq<Instruction>, places: seq<Place>, pending: set<nat>, pc: nat, i: Instruction)
  requires is_sound(source, code, places, pending + {pc}) && pc < |code| && stands_for(source, places, i, places[pc])
  ensures is_sound(source, code[pc := i], places, pending)
{
  reveal is_sound;
}

ghost predicate has_slots(todo: seq<Statement>, names: seq<string>) {
  forall x | x in targets(todo) :: x in names
}

// Adds code for `todo`, which then goes to `exit`, where `rest` is done.
method emit(source: Source, names: seq<string>, todo: seq<Statement>, exit: nat, ghost rest: seq<Statement>,
            before: seq<Instruction>, ghost known: seq<Place>, ghost pending: set<nat>)
  returns (entry: nat, code: seq<Instruction>, ghost places: seq<Place>)
  requires is_sound(source, before, known, pending) && is_at(known, exit, names, rest) && has_slots(todo, names)
  ensures is_sound(source, code, places, pending) && is_at(places, entry, names, todo + rest) && known <= places
  decreases todo
{
  hide action_of;
  if todo == [] {
    assert todo + rest == rest;
    return exit, before, known;
  }
  var s := todo[0];
  ghost var whole, after := todo + rest, todo[1..] + rest;
  assert whole[0] == s && whole[1..] == after;
  reserves(source, before, known, pending, Place(names, whole));
  entry := |before|;
  ghost var waiting := pending + {entry};
  var next, taken := 0, 0;
  next, code, places :=
    emit(source, names, todo[1..], exit, rest, before + [UNFINISHED], known + [Place(names, whole)], waiting);
  if s.If? {
    taken, code, places := emit(source, names, s.yes, next, after, code, places, waiting);
    next, code, places := emit(source, names, s.no, next, after, code, places, waiting);
  } else if s.While? {
    taken, code, places := emit(source, names, s.body, entry, whole, code, places, waiting);
  }
  var i := Instruction(action_of(source, s, names), next, taken);
  assert is_at(places, entry, names, whole);
  assert stands_for(source, places, i, Place(names, whole)) by { reveal stands_for; }
  fills_in(source, code, places, pending, entry, i);
  code := code[entry := i];
}

ghost predicate starts(places: seq<Place>, r: Routine, p: Procedure) {
  is_at(places, r.entry, names_of(p), p.body) && r.frame == blank(p)
}

method emit_procedure(source: Source, p: Procedure, before: seq<Instruction>, ghost known: seq<Place>)
  returns (r: Routine, code: seq<Instruction>, ghost places: seq<Place>)
  requires is_sound(source, before, known, {})
  ensures is_sound(source, code, places, {}) && starts(places, r, p) && known <= places
{
  hide targets, action_of;
  var names, end, leave := names_of(p), |before|, Instruction(Leave(Constant(0)), 0, 0);
  reserves(source, before, known, {}, Place(names, []));
  code, places := before + [UNFINISHED], known + [Place(names, [])];
  assert stands_for(source, places, leave, places[end]) by { reveal stands_for; }
  fills_in(source, code, places, {}, end, leave);
  var entry;
  entry, code, places := emit(source, names, p.body, end, [], code[end := leave], places, {});
  assert p.body + [] == p.body;
  r := Routine(entry, blank(p));
}

datatype Image = Image(code: seq<Instruction>, routines: seq<Routine>, ghost source: Source, ghost places: seq<Place>)

opaque ghost predicate is_compiled(image: Image) {
  var Image(code, routines, source, places) := image;
  && is_sound(source, code, places, {})
  && forall x {:trigger slot_of(source.order, x)} | x in source.program ::
       slot_of(source.order, x) < |routines| && starts(places, routines[slot_of(source.order, x)], source.program[x])
}

method compile(program: Program, order: seq<string>) returns (image: Image)
  requires forall x :: x in order <==> x in program
  ensures is_compiled(image) && image.source == Source(program, order)
{
  hide names_of, blank;
  var source, code, routines := Source(program, order), [], [];
  ghost var places := [];
  assert is_sound(source, code, places, {}) by { reveal is_sound; }
  for k := 0 to |order|
    invariant is_sound(source, code, places, {}) && |routines| == k
    invariant forall j | 0 <= j < k :: order[j] in program && starts(places, routines[j], program[order[j]])
  {
    var r;
    assert order[k] in order;
    r, code, places := emit_procedure(source, program[order[k]], code, places);
    routines := routines + [r];
  }
  image := Image(code, routines, source, places);
  reveal is_compiled;
}

// ---- The machine that runs

datatype Stack = Bottom | Frame(slot: nat, pc: nat, slots: seq<int>, below: Stack)
datatype State = At(pc: nat, slots: seq<int>, stack: Stack, heap: Heap) | Finished(result: int) | Jammed

ghost predicate waits(places: seq<Place>, stack: Stack, callers: seq<Caller>) {
  if stack.Bottom? then callers == []
  else
    && callers != [] && stack.pc < |places|
    && var Place(names, todo) := places[stack.pc];
    && todo == callers[0].todo && holds(stack.slots, callers[0].variables, names)
    && callers[0].name in names && stack.slot == slot_of(names, callers[0].name)
    && waits(places, stack.below, callers[1..])
}

ghost predicate mirrors(places: seq<Place>, s: State, m: Machine) {
  match s
  case At(pc, slots, stack, heap) =>
    && m.Running? && pc < |places| && places[pc].todo == m.todo && holds(slots, m.variables, places[pc].names)
    && waits(places, stack, m.callers) && heap == m.heap
  case Finished(result) => m == Done(result)
  case Jammed => m.Stuck?
}

// The array is taken out of the heap first, so that it is not shared and can be changed in place.
function stored(heap: Heap, handle: int, index: int, n: int): (r: Heap)
  requires 0 <= handle < |heap| && 0 <= index < |heap[handle]|
  ensures r == heap[handle := heap[handle][index := n]]
{
  var items := heap[handle];
  var others := heap[handle := []];
  others[handle := items[index := n]]
}

// What keeps `advance` within bounds.
ghost predicate can_advance(image: Image, s: State) {
  && s.At? && s.pc < |image.code| && (s.stack.Frame? ==> s.stack.slot < |s.stack.slots|)
  && var a := image.code[s.pc].action;
  && (a.Assign? || a.Allocate? ==> a.slot < |s.slots|)
  && (a.Enter? ==> a.routine < |image.routines| && |a.terms| <= |image.routines[a.routine].frame|)
}

function advance(image: Image, s: State): State
  requires can_advance(image, s)
{
  var At(pc, slots, stack, heap) := s;
  var i := image.code[pc];
  match i.action
  case Assign(slot, term) =>
    var v := value_of(term, slots, heap);
    if v.Some? then At(i.next, slots[slot := v.value], stack, heap) else Jammed
  case Branch(term) =>
    var v := value_of(term, slots, heap);
    if v.Some? then At(if v.value != 0 then i.taken else i.next, slots, stack, heap) else Jammed
  case Put(handle, index, term) =>
    var h, k, v := value_of(handle, slots, heap), value_of(index, slots, heap), value_of(term, slots, heap);
    if h.Some? && k.Some? && v.Some? && has_item'value(heap, h.value, k.value) then
      At(i.next, slots, stack, stored(heap, h.value, k.value, v.value))
    else Jammed
  case Enter(slot, routine, terms) =>
    var r := image.routines[routine];
    var frame := passed(terms, 0, slots, heap, r.frame);
    if frame.Some? then At(r.entry, frame.value, Frame(slot, i.next, slots, stack), heap) else Jammed
  case Leave(term) =>
    var v := value_of(term, slots, heap);
    if v.None? then Jammed
    else if stack.Bottom? then Finished(v.value)
    else
      var Frame(slot, back, saved, below) := stack;
      At(back, saved[slot := v.value], below, heap)
  case Allocate(slot, term) =>
    var v := value_of(term, slots, heap);
    if v.Some? && v.value >= 0 then At(i.next, slots[slot := |heap|], stack, heap + [repeat([0], v.value)]) else Jammed
  case Jam => Jammed
}

// ---- A short cut for the commonest instructions: those with at most one operator.
// It holds only plain words, which need no test for a large integer and no count of references.

opaque function wide(w: bv32): nat {
  w as nat
}

opaque function narrow(n: int): bv32 {
  if 0 <= n < 0x1_0000_0000 then n as bv32 else 0
}

// Tested when it runs, which spares the solver the conversions.
predicate is_narrow(n: int) {
  wide(narrow(n)) == n
}

datatype Operand = Operand(is_slot: bool, n: bv32)
datatype Quick =
  | QuickAssign(op: Operator, a: Operand, b: Operand, next: bv32, slot: bv32)
  | QuickBranch(op: Operator, a: Operand, b: Operand, next: bv32, taken: bv32)
  | QuickPut(a: Operand, b: Operand, next: bv32, slot: bv32)
  | NotQuick

predicate is_operand(t: Term) {
  !t.Apply? && is_narrow(if t.Slot? then t.slot else t.n)
}

function operand_of(t: Term): Operand
  requires is_operand(t)
{
  Operand(t.Slot?, narrow(if t.Slot? then t.slot else t.n))
}

opaque function quick_of(i: Instruction): Quick {
  var a := i.action;
  if !is_narrow(i.next) || !is_narrow(i.taken) then NotQuick
  else if (a.Assign? && is_narrow(a.slot)) || a.Branch? then
    var t := if a.term.Apply? then a.term else Apply(Add, a.term, Constant(0));
    if !is_operand(t.left) || !is_operand(t.right) then NotQuick
    else if a.Assign? then QuickAssign(t.op, operand_of(t.left), operand_of(t.right), narrow(i.next), narrow(a.slot))
    else QuickBranch(t.op, operand_of(t.left), operand_of(t.right), narrow(i.next), narrow(i.taken))
  else if a.Put? && a.handle.Slot? && is_operand(a.handle) && is_operand(a.index) && is_operand(a.term) then
    QuickPut(operand_of(a.index), operand_of(a.term), narrow(i.next), narrow(a.handle.slot))
  else NotQuick
}

function fetch(a: Operand, slots: seq<int>): int {
  if a.is_slot then read(slots, wide(a.n)) else wide(a.n)
}

function advance_quickly(ghost image: Image, q: Quick, s: State): (r: State)
  requires can_advance(image, s) && q == quick_of(image.code[s.pc]) && !q.NotQuick?
  ensures r == advance(image, s)
{
  hide apply, stored;
  reveal quick_of, value_of, compute;
  var At(_, slots, stack, heap) := s;
  var a, b := fetch(q.a, slots), fetch(q.b, slots);
  if q.QuickPut? then
    var handle := read(slots, wide(q.slot));
    if has_item'value(heap, handle, a) then At(wide(q.next), slots, stack, stored(heap, handle, a, b)) else Jammed
  else
    var v := if q.op.Add? then Some(a + b) else if q.op.Less? then Some(if a < b then 1 else 0)
             else if q.op.Subtract? then Some(a - b) else apply'value(q.op, a, b, heap);
    if v.None? then Jammed
    else if q.QuickAssign? then At(wide(q.next), slots[wide(q.slot) := v.value], stack, heap)
    else At(wide(if v.value != 0 then q.taken else q.next), slots, stack, heap)
}

// ---- The two machines keep step

lemma routine_of(image: Image, callee: string) returns (r: Routine)
  requires is_compiled(image) && callee in image.source.program
  ensures slot_of(image.source.order, callee) < |image.routines|
  ensures r == image.routines[slot_of(image.source.order, callee)]
  ensures starts(image.places, r, image.source.program[callee])
{
  hide starts;
  reveal is_compiled;
  r := image.routines[slot_of(image.source.order, callee)];
}

lemma instruction_at(image: Image, pc: nat)
  requires is_compiled(image) && pc < |image.places|
  ensures pc < |image.code| && stands_for(image.source, image.places, image.code[pc], image.places[pc])
{
  hide starts;
  reveal is_compiled, is_sound;
}

lemma keeps_step(image: Image, s: State, m: Machine)
  requires is_compiled(image) && s.At? && mirrors(image.places, s, m)
  ensures s.pc < |image.code| && can_advance(image, s)
  ensures mirrors(image.places, advance(image, s), step'value(image.source.program, m))
{
  hide step, bind, bind_spec, evaluate, evaluate_spec, targets, stored;
  instruction_at(image, s.pc);
  reveal stands_for;
  var names, program := image.places[s.pc].names, image.source.program;
  match if m.todo == [] then Return(Number(0)) else m.todo[0]
  case Set(x, e) =>
    values_agree(e, s.slots, m.variables, names, m.heap);
    var v := value_of(term_of(e, names), s.slots, s.heap);
    assigns(s.slots, m.variables, names, x, if v.Some? then v.value else 0);
  case New(x, e) =>
    values_agree(e, s.slots, m.variables, names, m.heap);
    assigns(s.slots, m.variables, names, x, |m.heap|);
  case Store(handle, index, e) =>
    values_agree(handle, s.slots, m.variables, names, m.heap);
    values_agree(index, s.slots, m.variables, names, m.heap);
    values_agree(e, s.slots, m.variables, names, m.heap);
  case If(e, _, _) =>
    values_agree(e, s.slots, m.variables, names, m.heap);
  case While(e, _) =>
    values_agree(e, s.slots, m.variables, names, m.heap);
  case Call(x, callee, arguments) =>
    if callee in program {
      var r := routine_of(image, callee);
      calls_agree(program[callee], arguments, s.slots, m.variables, names, m.heap);
      assert ([Caller(x, m.todo[1..], m.variables)] + m.callers)[1..] == m.callers;
    }
  case Return(e) =>
    values_agree(e, s.slots, m.variables, names, m.heap);
    var v := value_of(term_of(e, names), s.slots, s.heap);
    if v.Some? && s.stack.Frame? {
      assigns(s.stack.slots, m.callers[0].variables, image.places[s.stack.pc].names, m.callers[0].name, v.value);
    }
}

method execute(image: Image, first: State, ghost start: Machine, fuel: int) returns (r: Outcome)
  requires is_compiled(image) && mirrors(image.places, first, start)
  ensures r == outcome'value(image.source.program, start, 0, fuel)
{
  hide outcome, step, step_spec, advance, advance_quickly, can_advance, waits;
  var quick := seq(|image.code|, pc requires 0 <= pc < |image.code| => quick_of(image.code[pc]));
  var s, steps := first, 0;
  ghost var m, program := start, image.source.program;
  while s.At? && steps < fuel
    invariant mirrors(image.places, s, m)
    invariant outcome'value(program, m, steps, fuel) == outcome'value(program, start, 0, fuel)
    decreases fuel - steps
  {
    keeps_step(image, s, m);
    var q := quick[s.pc];
    s := if q.NotQuick? then advance(image, s) else advance_quickly(image, q, s);
    m, steps := step'value(program, m), steps + 1;
  }
  r := if s.Finished? then Returned(s.result, steps) else if s.Jammed? then GotStuck(steps) else OutOfFuel;
}

ghost function first_machine(p: Procedure, inputs: seq<Expression>): Machine {
  var given := bind'value(p.parameters, inputs, map[], []);
  if given.ok() then Running(p.body, given.value, [], []) else Stuck
}

method first_state(image: Image, p: Procedure, r: Routine, inputs: seq<Expression>) returns (s: State)
  requires starts(image.places, r, p)
  ensures mirrors(image.places, s, first_machine(p, inputs))
{
  hide bind, bind_spec, targets, term_of;
  assert holds([], map[], []) by { reveal holds; }
  calls_agree(p, inputs, [], map[], [], []);
  var frame := if |inputs| == |p.parameters| then passed(terms_of(inputs, []), 0, [], [], r.frame) else None;
  s := if frame.Some? then At(r.entry, frame.value, Bottom, []) else Jammed;
}

// ---- The obligations. The defaults prove the others from these.

function run(program: Program, inputs: seq<Expression>, fuel: int): Outcome
  requires run_pre(program, inputs, fuel)
{
  outcome'value(program, first_machine(program["main"], inputs), 0, fuel)
} by method {
  hide outcome, outcome_spec, first_machine, mirrors, starts;
  var order := sorted_keys_strings(program);
  var image := compile(program, order);
  ghost var routine := routine_of(image, "main");
  var first := first_state(image, program["main"], image.routines[slot_of(order, "main")], inputs);
  var r := execute(image, first, first_machine(program["main"], inputs), fuel);
  return r;
}
