// Lets the solver see that two copies of a quantifier agree. The lowering writes each expression several times.
//
// From one copy the solver gets values, such as a counterexample. It applies the other copy to them only if they
// appear in one of its triggers, so a quantifier that has none, or has one on only some branches, needs a mark:
// a test of a tuple of its variables that is true of every tuple. Only quantifiers with {:nowarn} are marked.
using System.Collections.Generic;
using System.Linq;
using Microsoft.Dafny;
using static Terms;
using Op = Microsoft.Dafny.BinaryExpr.ResolvedOpcode;
using Type = Microsoft.Dafny.Type;

class QuantifierMarker(SystemModuleManager system) {
  readonly Dictionary<string, int> kinds = [];

  // The solver is given the parts, and the whole serves only to check that they are defined.
  public void Mark(QuantifierExpr whole) {
    if (whole.SplitQuantifier != null && Attributes.Contains(whole.Attributes, "nowarn")) {
      whole.SplitQuantifier = [.. whole.SplitQuantifier.SelectMany(part => part is QuantifierExpr q ? Marked(q) : [part])];
    }
  }

  IEnumerable<Expression> Marked(QuantifierExpr q) {
    var triggers = q.Attributes.AsEnumerable().Where(a => a.Name == "trigger").Select(a => a.Args.ConvertAll(Key)).ToList();
    // Without a trigger the solver chooses its own, and the test of any other type serves as one.
    if (triggers.Count == 0 ? !q.BoundVars.Any(v => Sample(v.Type) != null) : IsTriggered(q, triggers)) {
      return [q];
    }
    var mark = Tuple(q, Use);
    var marked = With(q, mark, new Attributes("trigger", [mark], q.Attributes));
    // A second copy keeps the solver's own choice, which never falls on a term with an `if`.
    Expression Hidden(BoundVar v) => Sample(v.Type) is { } other ? If(IsTuple(Tuple()), Use(v), other) : Use(v);
    return triggers.Count > 0 ? [marked] : [marked, With(q, Tuple(q, Hidden), q.Attributes),
      .. Ends(q).Select(end => IsTuple(Tuple(q, _ => end))).Select(truth => q is ForallExpr ? truth : Negate(truth))];
  }

  // The first and last values of a range are marked too, since a loop adds one of them to its invariant. The verifier
  // takes every call in a part to be defined, so these hold none, nor any field that a constructor may lack.
  static IEnumerable<Expression> Ends(QuantifierExpr q) => q.BoundVars is [var v] && IsInt(v.Type) && !Callees(q).Any()
    ? from sum in Condition.Split(q.Range ?? q.Term, q.Range != null || q is ExistsExpr).SelectMany(c => c.Inequalities())
      where System.Numerics.BigInteger.Abs(sum[v]) == 1 && sum.Atoms.SelectMany(atom => Descendants(atom)).All(e =>
        e is UnaryOpExpr or MemberSelectExpr { Member: DatatypeDestructor, Obj.Type.AsDatatype.Ctors.Count: 1 } || e is IdentifierExpr name && name.Var != v)
      where !sum.Terms.Keys.Concat(sum.Atoms.SelectMany(VariablesIn)).Intersect(NamedIn(q)).Any()
      select (-sum[v] * sum.Replace(v, Sum.Fixed(0))).Written()
    : [];

  static IEnumerable<IVariable> NamedIn(Expression e) => Descendants(e).OfType<LetExpr>().SelectMany(let => let.BoundVars);

  static IEnumerable<string> Callees(QuantifierExpr q) => Descendants(q).OfType<FunctionCallExpr>()
    .Where(call => VariablesIn(call).Overlaps(q.BoundVars)).Select(call => call.Function.Name.Split('\'')[0]).Distinct().Order();

  static QuantifierExpr With(QuantifierExpr q, DatatypeValue mark, Attributes attributes) => q is ForallExpr
    ? new ForallExpr(q.Origin, q.BoundVars, Guarded(q, mark), q.Term, attributes) { Type = q.Type, Bounds = q.Bounds }
    : new ExistsExpr(q.Origin, q.BoundVars, Guarded(q, mark), q.Term, attributes) { Type = q.Type, Bounds = q.Bounds };

  static Expression Guarded(QuantifierExpr q, DatatypeValue mark) => All(q.Range ?? Yes, IsTuple(mark));

  static Expression Sample(Type type) =>
    type.IsBoolType ? No : IsNumber(type) ? As(Number(0), type.NormalizeToAncestorType()) : null;

  DatatypeValue Tuple(params List<Expression> items) {
    var declaration = system.TupleType(Nowhere, items.Count, false);
    var types = items.ConvertAll(item => item.Type);
    var tuple = new DatatypeValue(Nowhere, declaration.Name, declaration.Ctors[0].Name, items) {
      Ctor = declaration.Ctors[0],
      Type = new UserDefinedType(Nowhere, declaration.Name, declaration, types),
    };
    tuple.InferredTypeArgs.AddRange(types);
    return tuple;
  }

  static Expression IsTuple(DatatypeValue tuple) => new MemberSelectExpr(Nowhere, tuple, tuple.Ctor.QueryField);

  // The tuple also holds a number for the kind of quantifier. Otherwise one would be applied to the values that an
  // inner one gives, or one in a function that it calls, and so on for ever.
  DatatypeValue Tuple(QuantifierExpr q, System.Func<BoundVar, Expression> item) {
    var kind = $"{q.BoundVars.Count} {Height(q)} {string.Join(" ", Callees(q))}";
    kinds.TryAdd(kind, kinds.Count);
    var last = Tuple(Tuple(), Number(kinds[kind]));
    return q.BoundVars.OrderBy(v => v.Origin.pos).Aggregate(last, (rest, v) => Tuple(item(v), rest));
  }

  static int Height(Expression e) => (e.Resolved is ComprehensionExpr ? 1 : 0) + Operands(e).Select(Height).DefaultIfEmpty().Max();

  // ---- Whether every way for a quantifier to be settled brings in all the terms of some trigger

  static bool IsTriggered(QuantifierExpr q, List<List<string>> triggers) {
    bool Covers(List<Condition> conditions) {
      var terms = conditions.SelectMany(c => Certain(c.Value)).Select(Key).ToHashSet();
      return triggers.Any(terms.IsSupersetOf) || conditions.Any(c =>
        c.Value is BinaryExpr { ResolvedOp: Op.And or Op.Or or Op.Imp } b &&
        Covers(Facts(b.E0, c.Holds != (b.ResolvedOp == Op.Imp))) && Covers(Facts(b.E1, c.Holds)));
    }
    return Covers(Facts(q, q is ExistsExpr));
  }

  // What the solver learns if `e` is `holds`. It names values for a true `exists` and for a false `forall`.
  static List<Condition> Facts(Expression e, bool holds) => [.. Condition.Split(e, holds).SelectMany(c =>
    c.Value is QuantifierExpr q && c.Holds == q is ExistsExpr ? [.. Facts(q.Range, true), .. Facts(q.Term, c.Holds)] : new[] { c })];

  static IEnumerable<Expression> Certain(Expression e) => e.Resolved switch {
    BinaryExpr { ResolvedOp: Op.And or Op.Or or Op.Imp } or ComprehensionExpr or NestedMatchExpr => [],
    ITEExpr choice => Certain(choice.Test),
    _ => [e, .. Operands(e).SelectMany(Certain)],
  };

  static string Key(Expression e) => e.Resolved switch {
    IdentifierExpr name => name.Name,
    FunctionCallExpr call => call.Function.Name,
    MemberSelectExpr select => select.MemberName,
    BinaryExpr b => $"{(b.Op == BinaryExpr.Opcode.NotIn ? BinaryExpr.Opcode.In : b.Op)}",
    LiteralExpr literal => $"{literal.Value}",
    var other => other.GetType().Name,
  } + $"({string.Join(",", Operands(e).Select(Key))})";
}
