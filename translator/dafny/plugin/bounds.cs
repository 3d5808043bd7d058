// Turns a quantifier, a comprehension or a `:|` into loops and tests. Dafny's own bounds are guesses, and are not used.
//
// Each is a search for the values of some variables that meet a list of conditions; `forall` seeks a counterexample.
// The verifier has proved one thing: for all values of the variables' types, each condition is defined if those
// before it are met. The steps rest on that alone:
//   - A variable is given a value only after the test for its type.
//   - Every condition is tested, unless the loop that gave the value ensures it.
//   - A part of a condition is evaluated ahead of its turn only after a test that it is defined: see Reach.
//   - Bounds are worked out in unbounded integers.
using System.Collections.Generic;
using System.Linq;
using System.Numerics;
using Microsoft.Dafny;
using static Terms;
using Op = Microsoft.Dafny.BinaryExpr.ResolvedOpcode;
using Type = Microsoft.Dafny.Type;

// The steps that follow one are run if its test passes, with its variable defined, or for each item.
abstract record Step(params Expression[] Parts);
record Test(Expression Condition) : Step(Condition);
record Let(IVariable Variable, Expression Value) : Step(Value);
record Each(IVariable Variable, Expression Collection) : Step(Collection);
record EachSubset(IVariable Variable, Expression Set) : Step(Set);
// From First to just below End. Only a `:|`, which is proved to find a value, may lack one of them.
record EachInteger(IVariable Variable, Expression First, Expression End) : Step([.. new[] { First, End }.OfType<Expression>()]);

class Search(List<IVariable> open, List<Condition> pending, ICallable owner, bool succeeds) {
  const int DeepestWitness = 3, MostInequalities = 200, Wide = 1 << 21;
  static readonly Dictionary<Node, List<Step>> planned = new(ReferenceEqualityComparer.Instance);
  // Whether each type that the program gives for a type parameter has a value.
  public static bool ParametersHaveValues;

  // `open` has the variables without a value so far, and `pending` the conditions that are not yet known to be met.
  List<Step> steps = [];
  Dictionary<Expression, IVariable> computed = [];
  int depth;
  bool isWide;
  bool isGhost; // the steps will not run, and show only that the solutions are finite

  // The steps that reach each solution, or null if some variable has no bounds.
  public static List<Step> For(Node node, ICallable owner) {
    if (!planned.TryGetValue(node, out var steps)) {
      var search = Posed(node, owner);
      planned[node] = steps = search.Plan() ? search.steps : null;
    }
    return steps;
  }

  // A variable without bounds, or null.
  public static IVariable Unbounded(Node node, ICallable owner) => Posed(node, owner).Stuck(false);
  public static IVariable Infinite(Node node) => Posed(node, null).Stuck(true);

  IVariable Stuck(bool asGhost) {
    isGhost = asGhost;
    return Plan() ? null : open[0];
  }

  public static bool IsOne(Node node) => node is (ComprehensionExpr and not LambdaExpr) or AssignSuchThatStmt or ForallStmt ||
                                         node is LetExpr { Exact: false } let && let.BoundVars.Any(v => !v.IsGhost);

  static Search Posed(Node node, ICallable owner) => node switch {
    QuantifierExpr e =>
      new([.. e.BoundVars], [.. Condition.Split(e.Range, true), .. Condition.Split(e.Term, e is ExistsExpr)], owner, false),
    ComprehensionExpr e => new([.. e.BoundVars], [.. Condition.Split(e.Range, true)], owner, false),
    ForallStmt s => new([.. s.BoundVars], [.. Condition.Split(s.Range, true)], owner, false),
    LetExpr e => new([.. e.BoundVars], [.. Condition.Split(e.RHSs[0], true)], owner, true),
    AssignSuchThatStmt s =>
      new([.. s.Lhss.Select(e => ((IdentifierExpr)e.Resolved).Var)], [.. Condition.Split(s.Expr, true)], owner, true),
    _ => null,
  };

  bool Plan() {
    while (true) {
      while (pending.Count > 0 && Settle(pending[0])) { }
      if (open.Count == 0) {
        return true;
      }
      pending.FindAll(c => c.Named != null).ForEach(c => Settle(c));
      var ways = open.OrderBy(v => (uint)pending.FindIndex(c => c.Variables.Contains(v))).SelectMany(WaysToFix);
      if (!ways.OrderBy(way => way.Rank).ToList().Any(Attempt)) {
        return false;
      }
    }
  }

  bool IsOpen(IVariable v) => open.Contains(v) || pending.Any(c => c.Named == v);
  bool IsClosed(Expression e) => !VariablesIn(e).Any(IsOpen);

  void Require(Expression test) {
    if (test != Yes) {
      steps.Add(new Test(test));
    }
  }

  IVariable Name(Expression value) {
    var v = NewVariable(value.Type.NormalizeExpand());
    steps.Add(new Let(v, value));
    return v;
  }

  // ---- Evaluating ahead

  // Tests a condition whose variables all have values, if that can be done cheaply from here.
  bool Settle(Condition c) {
    if (!pending.Contains(c) || c.Variables.Any(IsOpen) || !Reach(c, d => d.Of(c.Value, c.Named?.Type ?? Type.Bool), false)) {
      return false;
    }
    steps.Add(c.Named != null ? new Let(c.Named, c.Value) : new Test(c.Holds ? c.Value : Negate(c.Value)));
    return pending.Remove(c);
  }

  bool Reach(Condition c, IEnumerable<Expression> operands) => Reach(c, d => All(operands.Select(d.Of)), true);

  // Adds a test after which some operands of `c` are defined. They hold no open variable, so it is enough that some
  // values meet the conditions before `c`; or the operands can be tested directly. If either test fails, no values
  // get as far as `c`, and there is nothing to find. The order of preference affects only the time.
  bool Reach(Condition c, System.Func<Definedness, Expression> defined, bool isNeeded) {
    Expression Direct(Calls calls) => defined(new Definedness(calls, owner));
    if (isGhost || open.Count == 0 || Direct(Calls.None) == Yes) {
      return true;
    }
    if (isNeeded) {
      pending[..pending.IndexOf(c)].ForEach(earlier => Settle(earlier));
    }
    var before = new Search([.. open], pending[..pending.IndexOf(c)], owner, false) { computed = new(computed), depth = depth + 1 };
    var isQuick = before.Simplify();
    var witness = new System.Lazy<Expression>(before.Exists);
    var test = (before.IsTrivial ? Yes : null) ?? Direct(Calls.None) ?? (isQuick ? witness.Value : null) ?? Direct(Calls.Cheap);
    if (test == null && isNeeded) {
      test = witness.Value == null || before.isWide ? Direct(Calls.Any) ?? witness.Value : witness.Value;
    }
    Require(test ?? Yes);
    return test != null;
  }

  bool IsTrivial => open.Count + pending.Count == 0;

  Expression Exists() {
    if (depth > DeepestWitness || !Plan()) {
      return null;
    }
    var exists = new ExistsExpr(Nowhere, [], null, Yes) { Type = Type.Bool };
    planned[exists] = steps;
    return exists;
  }

  // Drops each variable for which some value will do, whatever the others are. Tells whether the rest is only bounds.
  bool Simplify() {
    while (open.Find(v => pending.Any(c => c.Variables.Contains(v)) ? Escapes(v, 1) || Escapes(v, -1) : HasValue(v.Type)) is { } free) {
      open.Remove(free);
      pending.RemoveAll(c => c.Variables.Contains(free));
    }
    return open.All(v => Peel(v.Type) == null || IsWhole(v.Type) && Interval(v.Type).IsExact) && pending.All(c =>
      c.Membership is var (item, _) ? item.Resolved is IdentifierExpr : Usable(c).Count > 0);
  }

  public static bool HasValue(Type type) => type.IsNonempty || ParametersHaveValues && type.IsTypeParameter ||
    IsWhole(type) && Interval(type) is (var least, var greatest, true) && !(least > greatest);

  // Whether every condition on `v` is met once it is far enough in this direction, and its type goes that far.
  bool Escapes(IVariable v, int sign) {
    bool Grows(Sum sum) => sum[v].Sign == sign && !sum.Atoms.Any(atom => VariablesIn(atom).Contains(v));
    return IsInt(v.Type) && Interval(v.Type) is (var least, var greatest, true) && (sign > 0 ? greatest : least) == null &&
      pending.Where(c => c.Variables.Contains(v)).All(c => c.Inequation is var (a, b) && IsWhole(a.Type)
        ? Grows(Sum.Of(a) - Sum.Of(b)) || Grows(Sum.Of(b) - Sum.Of(a))
        : c.Inequalities() is [var only] && Grows(only));
  }

  // ---- Choosing the next loop. Any of the ways is right, and the rank affects only the time.

  enum Rank { OneValue, Narrow, AwaitsAnother, Wide, Subsets, Endless }
  record Way(Rank Rank, IVariable Variable, System.Func<bool> Take);

  bool Attempt(Way way) {
    var saved = (steps[..], pending[..], new Dictionary<Expression, IVariable>(computed));
    if (!way.Take()) {
      (steps, pending, computed) = saved;
      return false;
    }
    isWide |= way.Rank >= Rank.Wide;
    return open.Remove(way.Variable);
  }

  IEnumerable<Way> WaysToFix(IVariable v) {
    var own = pending.FindAll(c => c.Variables.Contains(v));
    foreach (var c in own) {
      if (c.Equation is var (a, b) && Usable(c).All(sum => sum[v] == 0) && (Solve(a, b, v) ?? Solve(b, a, v)) is var (value, operands)) {
        yield return new(Rank.OneValue, v, () => Reach(c, operands) && Give(v, Use(Name(value))));
      }
      if (c.Membership is var (item, collection) && IsJust(item, v) && IsClosed(collection) && CanList(collection)) {
        yield return new(Rank.Narrow, v, () => Reach(c, [collection]) && Draw(v, collection) &&
                                               (item.Resolved is ConversionExpr || pending.Remove(c)));
      }
      if ((c.Relates([Op.Subset], []) ?? (c.Relates([Op.Superset], []) is var (x, y) ? (y, x) : null)) is var (part, whole) &&
          IsJust(part, v) && IsClosed(whole) && CanList(whole)) {
        yield return new(Rank.Subsets, v, () => Reach(c, [whole]) && Loop(v, whole.Type, each => new EachSubset(each, whole)));
      }
    }
    var basis = v.Type.NormalizeToAncestorType();
    if (isGhost && basis.HasFinitePossibleValues) {
      yield return new(Rank.Narrow, v, () => true);
    }
    if (basis is BoolType || basis.AsDatatype is { HasFinitePossibleValues: true, HasGhostVariant: false }) {
      List<Expression> all = basis is BoolType ? [No, Yes] : [.. basis.AsDatatype.Ctors.Select(c =>
        new DatatypeValue(Nowhere, c.EnclosingDatatype.Name, c.Name, new List<Expression>()) { Ctor = c, Type = basis })];
      yield return new(Rank.Narrow, v, () => Draw(v, new SeqDisplayExpr(Nowhere, all) { Type = new SeqType(basis) }));
    }
    if (IsWhole(basis)) {
      yield return new(RankOfRange(v, own), v, () => Count(v, false));
      if (succeeds) {
        yield return new(Rank.Endless, v, () => Count(v, true));
      }
    }
  }

  Rank RankOfRange(IVariable v, List<Condition> own) {
    var bounds = Project([.. Linked(v).SelectMany(Usable), .. open.Where(w => IsWhole(w.Type)).SelectMany(w => Limits(w.Type, w))
                                                                  .OfType<Sum>()], v);
    bool IsNear(int sign) => bounds.Any(sum => sum[v].Sign == sign && (sum.Terms.Count > 1 || sum.Constant < Wide));
    bool HasOthers(IEnumerable<IVariable> variables) => variables.Any(w => w != v && IsOpen(w));
    var awaits = own.Any(c => HasOthers(c.Variables) && (c.Membership is var (item, _) ? IsJust(item, v)
      : c.Inequalities().Any(sum => sum[v] != 0) && (c.Equation != null || Usable(c).Count == 0)));
    return own.Any(c => !HasOthers(c.Variables) && Usable(c) is [var sum, _] && sum[v] != 0) ? Rank.OneValue
      : !IsNear(1) || !IsNear(-1) ? Rank.Wide : awaits ? Rank.AwaitsAnother : Rank.Narrow;
  }

  // At run time even an `iset` is finite.
  bool CanList(Expression collection) => !isGhost || !(collection.Type.IsISetType || collection.Type.IsIMapType);

  static bool IsJust(Expression e, IVariable v) =>
    e.Resolved is ConversionExpr c ? IsJust(c.E, v) : e.Resolved is IdentifierExpr name && name.Var == v;

  // The only value of `v` at which `side` can equal `other`, and the operands that it is made from.
  (Expression Value, List<Expression> Operands)? Solve(Expression side, Expression other, IVariable v) {
    List<Expression> operands = [other];
    var type = side.Type.NormalizeToAncestorType();
    var value = IsNumber(type) ? As(other, type) : other;
    while (side.Resolved is BinaryExpr { ResolvedOp: Op.Add or Op.Sub } b && type is not CharType) {
      var isLeft = VariablesIn(b.E0).Contains(v);
      (side, other) = isLeft ? (b.E0, b.E1) : (b.E1, b.E0);
      operands.Add(other);
      value = b.ResolvedOp == Op.Add ? Operate(Op.Sub, value, As(other, type), type)
        : isLeft ? Operate(Op.Add, value, As(other, type), type) : Operate(Op.Sub, As(other, type), value, type);
    }
    return IsJust(side, v) && operands.All(IsClosed) ? (value, operands) : null;
  }

  // ---- Giving values

  bool Give(IVariable v, Expression candidate) {
    if ((isGhost ? Yes : Belongs(candidate, v.Type)) is not { } test) {
      return false;
    }
    Require(test);
    steps.Add(new Let(v, As(candidate, v.Type)));
    return true;
  }

  bool Loop(IVariable v, Type items, System.Func<IVariable, Step> loop) {
    var candidate = AreSame(items, v.Type) ? v : NewVariable(items);
    steps.Add(loop(candidate));
    return candidate == v || Give(v, Use(candidate));
  }

  bool Draw(IVariable v, Expression collection) =>
    Loop(v, collection.Type.NormalizeToAncestorType().AsCollectionType.Arg, each => new Each(each, collection));

  // ---- Ranges of whole numbers

  // The inequalities of `c`, if their terms are open whole numbers and things that can be computed from here.
  List<Sum> Usable(Condition c) => c.Inequalities() is var sums && sums.All(sum => sum.Terms.Keys.All(term =>
    term is IVariable v ? open.Contains(v) || !IsOpen(v) : IsClosed((Expression)term))) ? sums : [];

  // The conditions with usable inequalities that bear on `v`, directly or through other open variables.
  List<Condition> Linked(IVariable v) {
    HashSet<IVariable> variables = [v];
    List<Condition> Found() => pending.FindAll(c => c.Variables.Overlaps(variables) && Usable(c).Count > 0);
    open.ForEach(_ => variables.UnionWith(Found().SelectMany(c => c.Variables).Intersect(open)));
    return Found();
  }

  // Consequences of the inequalities that bound `v` and hold no other open variable, by Fourier and Motzkin's method.
  List<Sum> Project(List<Sum> sums, IVariable v) {
    foreach (var w in open.Where(w => w != v)) {
      sums = [.. sums.Where(sum => sum[w] == 0),
              .. (from a in sums where a[w] > 0 from b in sums where b[w] < 0 select -b[w] * a + a[w] * b).Take(MostInequalities)];
    }
    return sums.FindAll(sum => sum[v] != 0);
  }

  Sum Compute(Sum sum) => sum.Atoms.ToList().Aggregate(sum, (rest, atom) => rest.Replace(atom,
    Sum.Term(computed.TryGetValue(atom, out var known) ? known : computed[atom] = Name(As(atom, Type.Int)))));

  bool Count(IVariable v, bool mayBeEndless) {
    List<Sum> sums = [];
    var linked = Linked(v);
    foreach (var w in open.Where(w => w == v || IsWhole(w.Type) && linked.Any(c => c.Variables.Contains(w)))) {
      foreach (var limit in Limits(w.Type, w, isGhost).OfType<Sum>()) {
        if ((isGhost || HasValue(w.Type) ? Yes : All(limit.Atoms.Select(new Definedness(Calls.Any, owner).Of))) is { } test) {
          Require(test);
          sums.Add(Compute(limit));
        }
      }
    }
    List<Condition> ensured = [];
    foreach (var c in linked) {
      var own = Usable(c);
      if (Reach(c, own[0].Atoms.Where(atom => !computed.ContainsKey(atom)).ToList())) {
        sums.AddRange(own.Select(Compute));
        if (own[0][v] != 0 && open.All(w => w == v || own[0][w] == 0)) {
          ensured.Add(c);
        }
      }
    }
    sums = Project(sums, v);
    Expression first = Tightest(sums, v, 1), end = Tightest(sums, v, -1);
    if (!mayBeEndless && (first == null || end == null)) {
      return false;
    }
    pending.RemoveAll(ensured.Contains);
    if ((first ?? end) != null) {
      return Loop(v, Type.Int, each => new EachInteger(each, first, end));
    }
    // 0, -1, 1, -2 and so on.
    var turn = NewVariable(Type.Int);
    var half = Operate(Op.Div, Use(turn), Number(2), Type.Int);
    steps.Add(new EachInteger(turn, Number(0), null));
    return Give(v, Use(Name(If(Compare(Op.EqCommon, Operate(Op.Mod, Use(turn), Number(2), Type.Int), Number(0)),
                               half, Operate(Op.Sub, Number(-1), half, Type.Int)))));
  }

  // The greatest of the first values that the lower bounds allow, or the least of the ends that the upper ones set.
  Expression Tightest(List<Sum> sums, IVariable v, int sign) {
    // With q for rest / |n| rounded down, n * v + rest >= 0 says that v >= -q, or that v < q + 1.
    var bounds = sums.Where(sum => sum[v].Sign == sign).Select(sum => {
      var (n, rest) = (BigInteger.Abs(sum[v]), sum.Replace(v, Sum.Fixed(0)));
      var q = n == 1 ? rest : Sum.Term(Operate(Op.Div, rest.Written(), Number(n), Type.Int));
      return sign > 0 ? -1 * q : q + Sum.Fixed(1);
    }).OrderByDescending(bound => sign * bound.Constant).ToList();
    return bounds.Where((bound, i) => !bounds[..i].Any(tighter => (tighter - bound).Terms.Count == 0))
      .Select(bound => bound.Written()).Aggregate((Expression)null, (best, next) => {
        if (best == null) {
          return next;
        }
        Expression a = Use(Name(best)), b = Use(Name(next));
        return If(Compare(sign > 0 ? Op.Lt : Op.Gt, a, b), b, a);
      });
  }
}
