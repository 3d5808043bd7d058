// What bounds.cs needs to know of expressions and types, and the typed expressions that it builds.
using System.Collections.Generic;
using System.Linq;
using System.Numerics;
using Microsoft.Dafny;
using static Terms;
using Op = Microsoft.Dafny.BinaryExpr.ResolvedOpcode;
using Type = Microsoft.Dafny.Type;

static class Terms {
  public static DafnyOptions Settings;
  public static readonly IOrigin Nowhere = Token.NoToken;
  public static readonly Expression Yes = Expression.CreateBoolLiteral(Nowhere, true);
  public static readonly Expression No = Expression.CreateBoolLiteral(Nowhere, false);
  static int count;

  // ---- Building. A test that cannot be written is null, and so is any that holds it.

  public static BoundVar NewVariable(Type type) => new(Nowhere, $"_bound{count++}", type);
  public static Expression Use(IVariable v) => new IdentifierExpr(Nowhere, v.Name) { Var = v, Type = v.Type };
  public static Expression Number(BigInteger n) => new LiteralExpr(Nowhere, n) { Type = Type.Int };
  public static Expression Operate(Op op, Expression a, Expression b, Type type) =>
    new BinaryExpr(Nowhere, BinaryExpr.ResolvedOp2SyntacticOp(op), a, b) { ResolvedOp = op, Type = type };
  public static Expression Compare(Op op, Expression a, Expression b) => Operate(op, a, b, Type.Bool);
  public static Expression Negate(Expression e) => new UnaryOpExpr(Nowhere, UnaryOpExpr.Opcode.Not, e) { Type = Type.Bool };
  public static Expression If(Expression test, Expression a, Expression b) =>
    a == null || b == null ? null : a == b ? a : new ITEExpr(Nowhere, false, test, a, b) { Type = a.Type };
  public static Expression All(params IEnumerable<Expression> tests) => tests.Aggregate(Yes, (a, b) =>
    a == null || b == null ? null : a == Yes ? b : b == Yes ? a : Compare(Op.And, a, b));
  public static Expression As(Expression e, Type type) =>
    AreSame(e.Type, type) ? e : new ConversionExpr(e.Origin, e, type) { Type = type };
  public static Expression Within(Expression low, Expression n, Expression end) =>
    All(Compare(Op.Le, low, n), Compare(Op.Lt, n, end));
  public static CasePattern<BoundVar> Pattern(BoundVar v) => new(Nowhere, v) { Expr = Use(v) };
  public static Expression LetIn(BoundVar v, Expression value, Expression body) =>
    new LetExpr(Nowhere, [Pattern(v)], [value], body, true) { Type = body.Type };

  // Dafny's own copy of a quantifier is the form that it made for the solver, whose guards have moved.
  public class Copier(Expression receiver, Dictionary<IVariable, Expression> values, Dictionary<TypeParameter, Type> types)
    : Substituter(receiver, values, types) {
    public override Expression Substitute(Expression e) => base.Substitute(e switch {
      ForallExpr q => new ForallExpr(q.Origin, q.BoundVars, q.Range, q.Term) { Type = q.Type, Bounds = q.Bounds },
      ExistsExpr q => new ExistsExpr(q.Origin, q.BoundVars, q.Range, q.Term) { Type = q.Type, Bounds = q.Bounds },
      _ => e,
    });
  }

  // ---- Reading

  // The operands that are evaluated, or may be.
  public static IEnumerable<Expression> Operands(Expression e) => e.Resolved switch {
    StmtExpr s => [s.E],
    FunctionCallExpr call => [call.Receiver, .. call.Args.Where((_, i) => !call.Function.Ins[i].IsGhost)],
    DatatypeValue value => value.Arguments.Where((_, i) => !value.Ctor.Formals[i].IsGhost),
    LetExpr { Exact: true } let => [.. let.RHSs.Where((_, i) => let.LHSs[i].Vars.Any(v => !v.IsGhost)), let.Body],
    LetExpr let => let.BoundVars.All(v => v.IsGhost) ? [let.Body] : [let.RHSs[0], let.Body],
    LambdaExpr lambda => [lambda.Body],
    ComprehensionExpr c => new[] { c.Range, (c as MapComprehension)?.TermLeft, c.Term }.OfType<Expression>(),
    NestedMatchExpr match => [match.Source, .. match.Cases.Select(c => c.Body)],
    ITEExpr { HowToCompile: ITEExpr.ITECompilation.CompileJustThenBranch } choice => [choice.Thn],
    ITEExpr { HowToCompile: ITEExpr.ITECompilation.CompileJustElseBranch } choice => [choice.Els],
    var other => other.SubExpressions,
  };

  public static List<Expression> Descendants(Expression root, bool withGhosts = false) {
    List<Expression> found = [root.Resolved];
    var seen = new HashSet<Expression>(ReferenceEqualityComparer.Instance);
    for (var i = 0; i < found.Count; i++) {
      found.AddRange(Operands(found[i]).Concat(withGhosts ? found[i].SubExpressions : []).Select(e => e.Resolved).Where(seen.Add));
    }
    return found;
  }

  public static HashSet<IVariable> VariablesIn(Expression e) => [.. Descendants(e, true).OfType<IdentifierExpr>().Select(x => x.Var)];

  // ---- Types

  // Dafny's own Equals overlooks the constraints of a subset of bool or char.
  public static bool AreSame(Type a, Type b) => a.IsSubtypeOf(b, false, false) && b.IsSubtypeOf(a, false, false);
  public static bool IsInt(Type type) => type.IsNumericBased(Type.NumericPersuasion.Int);
  // Conversions between these keep the number.
  public static bool IsWhole(Type type) => type.NormalizeToAncestorType() is IntType or CharType or BitvectorType;
  public static bool IsNumber(Type type) => IsWhole(type) || type.IsNumericBased();

  // A subset type or a newtype as its base type and a constraint, which is defined on that base and may be null.
  public static (Type Basis, BoundVar Variable, Expression Constraint, bool Runs)? Peel(Type type) {
    type = type.NormalizeExpandKeepConstraints();
    if (type is not UserDefinedType { ResolvedClass: RedirectingTypeDecl declaration }) {
      return null;
    }
    var basis = declaration is NewtypeDecl n ? n.ConcreteBaseType(type.TypeArgs)
      : ((TypeSynonymDeclBase)declaration).RhsWithArgument(type.TypeArgs);
    if (declaration.Var == null || type.TypeArgs.Count == 0 || !declaration.ConstraintIsCompilable) {
      return (basis, declaration.Var, declaration.Constraint, declaration.Var == null || declaration.ConstraintIsCompilable);
    }
    var variable = NewVariable(basis);
    var copier = new Copier(null, new() { [declaration.Var] = Use(variable) },
                            TypeParameter.SubstitutionMap(declaration.TypeArgs, type.TypeArgs));
    return (basis, variable, copier.Substitute(declaration.Constraint), true);
  }

  // Whether `value` is one of the type's. Each constraint is tested only after those of its base type.
  public static Expression Belongs(Expression value, Type type) {
    if (value.Type.IsSubtypeOf(type, false, false)) {
      return Yes;
    }
    if (type.IsRefType || value.Type.IsTraitType) {
      return new TypeTestExpr(Nowhere, value, type) { Type = Type.Bool };
    }
    if (Peel(type) is var (basis, variable, constraint, runs)) {
      return !runs ? null : All(Belongs(value, basis), variable == null ? Yes : LetIn(variable, As(value, basis), constraint));
    }
    if (!IsNumber(type) || !IsNumber(value.Type)) {
      return null;
    }
    var n = As(value, Type.Int);
    return type.NormalizeExpand() switch {
      CharType => Compare(Op.Or, Within(Number(0), n, Number(0xD800)), Within(Number(0xE000), n, Number(0x110000))),
      BitvectorType bits => Within(Number(0), n, Number(BigInteger.One << bits.Width)),
      _ => Yes,
    };
  }

  // Sums that are at least 0 whenever `v` is a value of this type of whole numbers. A condition that gives none
  // adds a null. The sums may hold other terms, which are defined if the type has a value.
  public static IEnumerable<Sum> Limits(Type type, IVariable v, bool withGhosts = false) {
    var self = Sum.Term(v);
    if (Peel(type) is var (basis, variable, constraint, runs)) {
      return [.. Limits(basis, v, withGhosts), .. variable == null ? [] : Condition.Split(constraint, true).SelectMany(c =>
        c.Inequalities().Where(sum => sum[variable] != 0 && (sum.Terms.Count == 1 || (runs || withGhosts) && c.Variables.Count == 1))
          .Select(sum => sum.Replace(variable, self))
          .Where(sum => sum.Atoms.All(atom => VariablesIn(atom).Count == 0)).DefaultIfEmpty())];
    }
    return type.NormalizeExpand() switch {
      CharType => [self, Sum.Fixed(0x10FFFF) - self, null],
      BitvectorType bits => [self, Sum.Fixed((BigInteger.One << bits.Width) - 1) - self],
      _ => [],
    };
  }

  // The least and the greatest value that the plain numbers in a type's constraints allow.
  public static (BigInteger? Least, BigInteger? Greatest, bool IsExact) Interval(Type type) {
    var v = NewVariable(type);
    var all = Limits(type, v).ToList();
    var plain = all.Where(sum => sum is { Terms.Count: 1 } && BigInteger.Abs(sum[v]) == 1).ToList();
    return (plain.Where(sum => sum[v] > 0).Max(sum => (BigInteger?)-sum.Constant),
            plain.Where(sum => sum[v] < 0).Min(sum => (BigInteger?)sum.Constant), plain.Count == all.Count);
  }

  // Dafny chooses a newtype's machine integer from a range that nothing proves, and it misreads escapes there.
  public static NativeType ConfirmedNativeType(NewtypeDecl newtype) => confirmed.TryGetValue(newtype, out var known) ? known
    : confirmed[newtype] = newtype.NativeType is { } native && IsInt(newtype.BaseType) &&
      Interval(UserDefinedType.FromTopLevelDecl(Nowhere, newtype)) is var (least, greatest, _) &&
      least >= native.LowerBound && greatest < native.UpperBound ? native : null;
  static readonly Dictionary<NewtypeDecl, NativeType> confirmed = [];
}

// A constant plus multiples of terms, in unbounded integers. A term is a variable, or an atom: any other expression.
record Sum(Dictionary<object, BigInteger> Terms, BigInteger Constant) {
  public static Sum Fixed(BigInteger n) => new([], n);
  public static Sum Term(object term) => new(new() { [term] = 1 }, 0);
  public BigInteger this[object term] => Terms.GetValueOrDefault(term);
  public IEnumerable<Expression> Atoms => Terms.Keys.OfType<Expression>();

  public static Sum operator +(Sum a, Sum b) => new(
    a.Terms.Keys.Union(b.Terms.Keys).Where(t => a[t] + b[t] != 0).ToDictionary(t => t, t => a[t] + b[t]), a.Constant + b.Constant);
  public static Sum operator *(BigInteger n, Sum a) =>
    new(a.Terms.Keys.Where(_ => n != 0).ToDictionary(t => t, t => n * a[t]), n * a.Constant);
  public static Sum operator -(Sum a, Sum b) => a + -1 * b;
  public Sum Replace(object term, Sum value) => this + this[term] * (value - Term(term));

  // Of a whole number. Only a bit-vector's arithmetic can wrap, so that is left as an atom.
  public static Sum Of(Expression e) {
    switch (e = e.Resolved) {
      case LiteralExpr { Value: BigInteger n }: return Fixed(n);
      case CharLiteralExpr c: return Fixed(Util.UnescapedCharacters(Settings, (string)c.Value, false).Single());
      case IdentifierExpr name: return Term(name.Var);
      case ConversionExpr c when IsWhole(c.E.Type): return Of(c.E);
      case MemberSelectExpr { Member: ConstantField { IsStatic: true, Rhs: { } value } } when Of(value) is { Terms.Count: 0 } n:
        return n;
      case BinaryExpr b when b.Type.NormalizeToAncestorType() is IntType or CharType:
        Sum left = Of(b.E0), right = Of(b.E1);
        return b.ResolvedOp switch {
          Op.Add => left + right,
          Op.Sub => left - right,
          Op.Mul when left.Terms.Count == 0 => left.Constant * right,
          Op.Mul when right.Terms.Count == 0 => right.Constant * left,
          Op.Div when left.Terms.Count + right.Terms.Count == 0 && left.Constant >= 0 && right.Constant > 0 =>
            Fixed(left.Constant / right.Constant),
          _ => Term(e),
        };
      default: return Term(e);
    }
  }

  public Expression Written() {
    var sum = Constant == 0 && Terms.Values.Any(n => n > 0) ? null : Number(Constant);
    foreach (var (term, n) in Terms.OrderBy(pair => pair.Value < 0)) {
      var value = As(term as Expression ?? Use((IVariable)term), Type.Int);
      value = BigInteger.Abs(n) == 1 ? value : Operate(Op.Mul, Number(BigInteger.Abs(n)), value, Type.Int);
      sum = sum == null ? value : Operate(n > 0 ? Op.Add : Op.Sub, sum, value, Type.Int);
    }
    return sum;
  }
}

// That `Value` is true, or is false, or is what a `var` gives to `Named`.
class Condition(Expression value, bool holds, BoundVar named = null) {
  public readonly Expression Value = value;
  public readonly bool Holds = holds;
  public readonly BoundVar Named = named;
  public readonly HashSet<IVariable> Variables = VariablesIn(value);

  // Conditions that together say that `e` is `holds`. If `e` is defined, so is each wherever those before it are met.
  public static IEnumerable<Condition> Split(Expression e, bool holds) {
    bool Is(Expression branch, bool truth) => branch.Resolved is LiteralExpr { Value: bool b } && b == truth;
    return e?.Resolved switch {
      null => [],
      var literal when Is(literal, holds) => [],
      StmtExpr s => Split(s.E, holds),
      UnaryOpExpr { Op: UnaryOpExpr.Opcode.Not } negation => Split(negation.E, !holds),
      BinaryExpr { ResolvedOp: Op.And } b when holds => [.. Split(b.E0, true), .. Split(b.E1, true)],
      BinaryExpr { ResolvedOp: Op.Or } b when !holds => [.. Split(b.E0, false), .. Split(b.E1, false)],
      BinaryExpr { ResolvedOp: Op.Imp } b when !holds => [.. Split(b.E0, true), .. Split(b.E1, false)],
      ITEExpr c when Is(c.Els, !holds) => [.. Split(c.Test, true), .. Split(c.Thn, holds)],
      ITEExpr c when Is(c.Thn, !holds) => [.. Split(c.Test, false), .. Split(c.Els, holds)],
      LetExpr { Exact: true, LHSs: [{ Var: { IsGhost: false } v }] } let when IsWhole(v.Type) && Peel(v.Type) is not { Runs: false } =>
        [new(let.RHSs[0], true, v), .. Split(let.Body, holds)],
      var other => [new(other, holds)],
    };
  }

  // Its operands, if it says that one of these relations holds or that one of their opposites does not.
  public (Expression Left, Expression Right)? Relates(Op[] relations, Op[] opposites) =>
    Named == null && Value is BinaryExpr b && (Holds ? relations : opposites).Contains(b.ResolvedOp) ? (b.E0, b.E1) : null;

  static readonly Op[] Equal = [Op.EqCommon, Op.SetEq, Op.MultiSetEq, Op.SeqEq, Op.MapEq];
  static readonly Op[] Unequal = [Op.NeqCommon, Op.SetNeq, Op.MultiSetNeq, Op.SeqNeq, Op.MapNeq];
  public (Expression Left, Expression Right)? Equation => Relates(Equal, Unequal);
  public (Expression Left, Expression Right)? Inequation => Relates(Unequal, Equal);
  public (Expression Left, Expression Right)? Membership =>
    Relates([Op.InSet, Op.InMultiSet, Op.InSeq, Op.InMap], [Op.NotInSet, Op.NotInMultiSet, Op.NotInSeq, Op.NotInMap]);

  // Sums that are all at least 0 just when it is met. There are none unless it compares whole numbers.
  public List<Sum> Inequalities() {
    if (Named != null || Value is not BinaryExpr b || !IsWhole(b.E0.Type)) {
      return [];
    }
    Sum Rise() => Sum.Of(b.E1) - Sum.Of(b.E0);
    Sum AtLeastZero(Sum sum) => Holds ? sum : Sum.Fixed(-1) - sum;
    return b.ResolvedOp switch {
      Op.Le or Op.LeChar => [AtLeastZero(Rise())],
      Op.Lt or Op.LtChar => [AtLeastZero(Rise() - Sum.Fixed(1))],
      Op.Ge or Op.GeChar => [AtLeastZero(-1 * Rise())],
      Op.Gt or Op.GtChar => [AtLeastZero(Sum.Fixed(-1) - Rise())],
      _ => Equation != null ? [Rise(), -1 * Rise()] : [],
    };
  }
}
