// Writes a test for whether an expression is defined, for bounds.cs. The test is itself always defined, and it fails
// only where the verifier would have found fault. It is null for a form that is not listed here.
using System.Linq;
using Microsoft.Dafny;
using static Terms;
using Op = Microsoft.Dafny.BinaryExpr.ResolvedOpcode;
using Type = Microsoft.Dafny.Type;

// Which calls a test may cover: none, those whose `requires` has no call or quantifier, or any whose `requires` can run.
enum Calls { None, Cheap, Any }

class Definedness(Calls calls, ICallable owner) {
  public Expression Of(Expression e, Type wanted) => All(Of(e), Belongs(e, wanted));

  public Expression Of(Expression expression) {
    var e = expression.Resolved;
    return e switch {
      LiteralExpr or IdentifierExpr or ThisExpr => Yes,
      BinaryExpr { ResolvedOp: Op.And or Op.Imp } b => All(Of(b.E0), If(b.E0, Of(b.E1), Yes)),
      BinaryExpr { ResolvedOp: Op.Or } b => All(Of(b.E0), If(b.E0, Yes, Of(b.E1))),
      ITEExpr c when Belongs(c.Thn, c.Type) == Yes && Belongs(c.Els, c.Type) == Yes => All(Of(c.Test), If(c.Test, Of(c.Thn), Of(c.Els))),
      LetExpr { Exact: true, LHSs: [{ Var: { IsGhost: false } v }] } let =>
        All(Of(let.RHSs[0], v.Type), Of(let.Body) is var rest && rest != null && rest != Yes ? LetIn(v, As(let.RHSs[0], v.Type), rest) : rest),
      NestedMatchExpr m when Covers(m) && m.Cases.All(c => Of(c.Body, m.Type) == Yes) => Of(m.Source),
      QuantifierExpr or SetComprehension or MapComprehension { TermLeft: null } when calls != Calls.None && Peel(e.Type) == null =>
        Throughout((ComprehensionExpr)e),
      _ => Own(e) is { } own ? All([.. Operands(e).Select(Of), own]) : null,
    };
  }

  // Whether some case fits each value: one is a mere name, or each constructor has one that only names its fields.
  static bool Covers(NestedMatchExpr m) {
    var (type, data) = (m.Source.Type, m.Source.Type.AsDatatype);
    bool Names(ExtendedPattern pattern, Type part) =>
      pattern is IdPattern { BoundVar: { } v } && part.IsSubtypeOf(v.Type, false, false);
    bool NamesFields(ExtendedPattern pattern) => pattern is IdPattern { Ctor: { } ctor } id && (id.Arguments ?? []).Zip(ctor.Formals)
      .All(x => Names(x.First, x.Second.Type.Subst(TypeParameter.SubstitutionMap(data.TypeArgs, type.NormalizeExpand().TypeArgs))));
    var patterns = m.Cases.ConvertAll(c => c.Pat);
    return patterns.All(p => p is LitPattern || Names(p, type) || NamesFields(p)) && (patterns.Any(p => Names(p, type)) ||
      data != null && data.Ctors.All(ctor => patterns.Any(p => p is IdPattern id && id.Ctor == ctor)));
  }

  // No values meet some of the conditions and leave the next part undefined.
  Expression Throughout(ComprehensionExpr e) {
    Expression met = Yes, all = Yes;
    void Visit(Expression defined) {
      var fault = new ExistsExpr(e.Origin, e.BoundVars, met, Negate(defined ?? Yes)) { Type = Type.Bool };
      all = All(all, defined == Yes ? Yes : defined != null && calls == Calls.Any && Search.For(fault, owner) != null ? Negate(fault) : null);
    }
    foreach (var condition in e.Range == null ? [] : Expression.Conjuncts(e.Range)) {
      Visit(Of(condition));
      met = All(met, condition);
    }
    Visit(Of(e.Term));
    var fits = e.Type.AsCollectionType is not { } made || Belongs(e.Term, made.TypeArgs[^1]) == Yes &&
      (made is SetType || Belongs(Use(e.BoundVars[0]), made.Arg) == Yes);
    return fits ? all : null;
  }

  // Nothing is owed to show that a value fits such a type.
  static bool IsPlain(Type type) => Peel(type) == null && type.NormalizeExpand().TypeArgs.All(IsPlain);

  static bool IsIndexed(Type type) => type.AsSeqType != null || type.IsArrayType && type.IsNonNullRefType;
  static Expression Size(Expression e) => e.Type.IsArrayType
    ? new MemberSelectExpr(Nowhere, e, e.Type.AsArrayType.Members.OfType<SpecialField>().First())
    : new UnaryOpExpr(Nowhere, UnaryOpExpr.Opcode.Cardinality, e) { Type = Type.Int };

  // Given that the operands are defined.
  Expression Own(Expression e) => e switch {
    UnaryOpExpr { Op: UnaryOpExpr.Opcode.Not or UnaryOpExpr.Opcode.Cardinality } when IsPlain(e.Type) => Yes,
    BinaryExpr { ResolvedOp: Op.Div or Op.Mod } b when IsPlain(b.Type) && IsWhole(b.Type) =>
      Sum.Of(b.E1) is { Terms.Count: 0, Constant.IsZero: false } ? Yes : Compare(Op.NeqCommon, As(b.E1, Type.Int), Number(0)),
    BinaryExpr { ResolvedOp: Op.Div } b when IsPlain(b.Type) => Compare(Op.NeqCommon, b.E1, As(Number(0), b.Type)),
    BinaryExpr { ResolvedOp: not (Op.Div or Op.Mod or Op.LeftShift or Op.RightShift) } b
      when !b.Type.IsCharType && (IsPlain(b.Type) || !IsNumber(b.Type) && Belongs(b.E0, b.Type) == Yes && Belongs(b.E1, b.Type) == Yes
                                  && Peel(b.Type) == null) => Yes,
    ConversionExpr c when IsWhole(c.E.Type) && IsNumber(c.Type) => Belongs(c.E, c.ToType),
    DisplayExpression d when Peel(d.Type) == null => All(d.Elements.Select(item => Belongs(item, d.Type.AsCollectionType.Arg))),
    MapDisplayExpr d when Peel(d.Type) == null =>
      All(d.Elements.Select(pair => All(Belongs(pair.A, d.Type.AsMapType.Domain), Belongs(pair.B, d.Type.AsMapType.Range)))),
    MultiSetFormingExpr m when Peel(m.Type) == null && AreSame(m.Type.AsCollectionType.Arg, m.E.Type.AsCollectionType.Arg) => Yes,
    SeqUpdateExpr u when Peel(u.Type) == null && Belongs(u.Seq, u.Type) == Yes && u.Type.AsMultiSetType == null =>
      All(u.Type.AsMapType is { } map ? Belongs(u.Index, map.Domain) : Within(Number(0), As(u.Index, Type.Int), Size(u.Seq)),
          Belongs(u.Value, u.Type.AsCollectionType.TypeArgs[^1])),
    SeqSelectExpr { SelectOne: true } s when s.Seq.Type.AsMapType is { } map && Belongs(s.E0, map.Domain) == Yes =>
      Compare(Op.InMap, s.E0, s.Seq),
    SeqSelectExpr { SelectOne: true } s when IsIndexed(s.Seq.Type) => Within(Number(0), As(s.E0, Type.Int), Size(s.Seq)),
    SeqSelectExpr { SelectOne: false } s when IsIndexed(s.Seq.Type) && Peel(s.Type) == null =>
      Ascend(Number(0), As(s.E0 ?? Number(0), Type.Int), As(s.E1 ?? Size(s.Seq), Type.Int), Size(s.Seq)),
    MemberSelectExpr { Member: DatatypeDestructor d } m => d.EnclosingCtors.Count == m.Obj.Type.AsDatatype.Ctors.Count ? Yes
      : d.EnclosingCtors.Select(c => (Expression)new MemberSelectExpr(Nowhere, m.Obj, c.QueryField)).Aggregate((a, b) => Compare(Op.Or, a, b)),
    MemberSelectExpr { Member: DatatypeDiscriminator or ConstantField { IsStatic: true } or SpecialField {
      SpecialId: SpecialField.ID.Keys or SpecialField.ID.Values or SpecialField.ID.Items or SpecialField.ID.Floor
    } } => Yes,
    MemberSelectExpr { Member: SpecialField { SpecialId: SpecialField.ID.ArrayLength } } m when IsIndexed(m.Obj.Type) => Yes,
    ApplyExpr apply when calls != Calls.None && apply.Function.Type.IsArrowTypeWithoutPreconditions =>
      All(apply.Args.Zip(apply.Function.Type.AsArrowType.Args, Belongs)),
    DatatypeValue value when value.Ctor.Formals.All(f => !f.IsGhost) && Peel(value.Type) == null =>
      All(value.Arguments.Zip(value.Ctor.Formals, (argument, formal) => Belongs(argument, formal.Type.Subst(
        TypeParameter.SubstitutionMap(value.Ctor.EnclosingDatatype.TypeArgs, value.InferredTypeArgs))))),
    FunctionCallExpr call when calls != Calls.None => Callable(call),
    _ => null,
  };

  static Expression Ascend(params Expression[] numbers) => All(numbers.Zip(numbers[1..], (a, b) => Compare(Op.Le, a, b)));

  // A recursive call is defined only where its measure falls, which is not tested.
  Expression Callable(FunctionCallExpr call) {
    var f = call.Function;
    if (f is SpecialFunction || !(f.IsStatic || f.EnclosingClass is DatatypeDecl) || f.Ins.Any(formal => formal.IsGhost) ||
        Forms(f).Any(a => Forms(owner).Any(b => ModuleDefinition.InSameSCC(a, b)))) {
      return null;
    }
    var types = call.GetTypeArgumentSubstitutions();
    var required = All(f.Req.Select(clause => new Unfolder(call).Substitute(clause.E)).Where(e => !LiteralExpr.IsTrue(e)));
    return !ExpressionTester.UsesSpecFeatures(required) && Descendants(required).All(CanRun)
      ? All([.. call.Args.Zip(f.Ins, (argument, formal) => Belongs(argument, formal.Type.Subst(types))), required]) : null;
  }

  static ICallable[] Forms(ICallable routine) => routine is Function { ByMethodDecl: { } method } ? [routine, method] : [routine];

  // A `requires` is ghost, so Dafny has not checked that it means the same when it is compiled.
  bool CanRun(Expression e) => e switch {
    NestedMatchExpr or MatchExpr or LetExpr { Exact: false } or TypeTestExpr => false,
    BinaryExpr b => b.E0.Type.SupportsEquality && b.E1.Type.SupportsEquality,
    QuantifierExpr => calls == Calls.Any && Search.For(e, owner) != null,
    ComprehensionExpr => false,
    FunctionCallExpr or ApplyExpr => calls == Calls.Any,
    _ => true,
  };

  // Puts the call's arguments for the parameters, and each ghost function's body for its call.
  class Unfolder(FunctionCallExpr call) : Copier(call.Receiver,
      call.Function.Ins.Zip(call.Args).ToDictionary(x => (IVariable)x.First, x => x.Second.Resolved),
      call.GetTypeArgumentSubstitutions()) {
    public override Expression Substitute(Expression e) {
      e = base.Substitute(e);
      return e is FunctionCallExpr { Function: { IsGhost: true, IsRecursive: false, Body: { } body } and not ExtremePredicate } inner
        ? new Unfolder(inner).Substitute(body) : e;
    }
  }
}
