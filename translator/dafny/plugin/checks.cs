// What Dafny 4.11's verifier fails to check, or understands otherwise than it runs. repair.cs applies these.
using System.Collections.Generic;
using System.Linq;
using Microsoft.Dafny;
using static Terms;
using Op = Microsoft.Dafny.BinaryExpr.ResolvedOpcode;
using Type = Microsoft.Dafny.Type;

class MissingChecks(ErrorReporter reporter) {
  readonly Dictionary<string, (BoundVar Set, LetExpr Member)> choices = [];

  // Gives what is to stand in the node's place.
  public Node Apply(Node node) {
    switch (node) {
      // It lets a surrogate through, unless the number is an integer or a real.
      case ConversionExpr c when c.ToType.IsCharType && (c.E.Type.AsBitVectorType?.Width >= 16 || c.E.Type.IsBigOrdinalType):
        return new ConversionExpr(c.Origin, As(c.E, Type.Int), c.ToType) { Type = c.Type };
      // It does not look at the item whose count is asked of a multiset.
      case SeqSelectExpr { E0.Resolved: not (null or IdentifierExpr) } e when e.Seq.Type.NormalizeToAncestorType() is MultiSetType:
        return After(Check(e.E0), e);
      // It does not look at the subject of a `match` that has no use for it.
      case NestedMatchExpr { Cases: [{ Pat: IdPattern { Ctor: null, ResolvedLit: null, IsWildcardPattern: true } }, ..], Flattened: not null } e:
        e.Flattened = After(Check(e.Source), e.Flattened);
        break;
      case NestedMatchStmt { Cases: [{ Pat: IdPattern { Ctor: null, ResolvedLit: null } }, ..], Flattened: not null } s:
        s.Flattened = new BlockStmt(s.Origin, [Check(s.Source), s.Flattened]) { IsGhost = s.IsGhost };
        break;
      case SetComprehension { Finite: true } or MapComprehension { Finite: true }:
        RefuseIfInfinite((ComprehensionExpr)node);
        break;
    }
    return node is MapComprehension { IsGeneralMapComprehension: true } map ? After(Check(map), ByKeys(map)) : node;
  }

  static Statement Check(Expression e) => new AssertStmt(e.Origin, LetIn(NewVariable(e.Type), e, Yes), null, null) { IsGhost = true };
  static Expression After(Statement statement, Expression e) => new StmtExpr(e.Origin, statement, e) { Type = e.Type };

  // To bound `i` by `i < f(j)`, Dafny puts in the greatest `j`, whether or not `f` rises. An infinite set proves false.
  void RefuseIfInfinite(ComprehensionExpr e) {
    if (e.Bounds?.Count(bound => bound is IntBoundedPool) > 1 && !e.Type.HasFinitePossibleValues && Search.Infinite(e) is { } v) {
      reporter.Error(MessageSource.Rewriter, e.Origin, "{0}",
                     $"this must be finite, but nothing bounds '{v.DisplayName}': add a condition such as `a <= x < b`");
    }
  }

  // In `map x | R :: K := V`, the verifier forgets the type of x, and takes a key to come from the same x whatever
  // the variables outside are, which proves false. So it is given this instead:
  //   map k | k in (set x | R :: K) :: the member of (set x | R && K == k :: V)
  // The original is still checked, so that set has just one member.
  Expression ByKeys(MapComprehension map) {
    var type = map.Type.NormalizeToAncestorType().AsMapType;
    Expression Gather(Expression range, Expression term, Type items) => new Substituter(null, [], []).Substitute(
      new SetComprehension(map.Origin, map.Finite, map.BoundVars, range, term, map.Attributes) {
        Type = new SetType(map.Finite, items),
        Bounds = map.Bounds,
      });
    var key = NewVariable(type.Domain);
    var values = Gather(All(map.Range, Expression.CreateEq(map.TermLeft, Use(key), type.Domain)), map.Term, type.Range);
    var (set, member) = Choice(values.Type.AsSetType);
    var hasOne = new ExistsExpr(Nowhere, [.. member.BoundVars], null, member.RHSs[0], member.Attributes) {
      Type = Type.Bool,
      Bounds = [new AllocFreeBoundedPool(Type.Int)],
    };
    // A trigger cannot hold a comprehension, so both are named. The unused copy says that its calls are defined.
    BoundVar keys = NewVariable(new SetType(map.Finite, key.Type)), table = NewVariable(new MapType(false, key.Type, values.Type));
    var isKey = Compare(Op.InSet, Use(key), Use(keys));
    var entry = new SeqSelectExpr(Nowhere, true, Use(table), Use(key), null) { Type = values.Type };
    var value = LetIn(NewVariable(values.Type), values, LetIn(set, entry, After(new AssumeStmt(Nowhere, hasOne, null) { IsGhost = true }, member)));
    Expression Map(Type result, Expression range, Expression term, Attributes triggers) =>
      new MapComprehension(map.Origin, result.NormalizeToAncestorType().AsMapType.Finite, [key], range, null, term, triggers) {
        Type = result,
        Bounds = [new SetBoundedPool(Use(keys), key.Type, key.Type, true)],
      };
    return LetIn(keys, Gather(map.Range, map.TermLeft, type.Domain), LetIn(table, Map(table.Type, Yes, values, null),
      Map(map.Type, isKey, value, new Attributes("trigger", [isKey], new Attributes("trigger", [entry], null)))));
  }

  // `var v :| v in s; v`. Each `:|` is a function of its own to the solver, so copies of a map must share one.
  (BoundVar Set, LetExpr Member) Choice(SetType type) {
    var parameters = new HashSet<TypeParameter>();
    type.AddFreeTypeParameters(parameters);
    var name = parameters.Count > 0 ? $"{choices.Count}" : $"{type}";
    if (!choices.TryGetValue(name, out var choice) || !AreSame(choice.Set.Type, type)) {
      BoundVar set = NewVariable(type), v = NewVariable(type.Arg);
      var isIn = Compare(Op.InSet, Use(v), Use(set));
      choices[name] = choice = (set, new LetExpr(Nowhere, [Pattern(v)], [isIn], Use(v), false, new Attributes("trigger", [isIn], null)) {
        Type = type.Arg,
      });
    }
    return choice;
  }
}
