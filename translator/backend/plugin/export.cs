// Writes program.tree: what Main can reach, typed, without ghosts, with a copy of each generic declaration
// for each use. It runs before Dafny verifies, so it changes nothing.
// translator/backend/c/tree.h describes the result.
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Numerics;
using Microsoft.Dafny;
using Op = Microsoft.Dafny.BinaryExpr.ResolvedOpcode;
using Type = Microsoft.Dafny.Type;
using Types = System.Collections.Generic.Dictionary<Microsoft.Dafny.TypeParameter, Microsoft.Dafny.Type>;

class ProgramExporter(ErrorReporter reporter) {
  class Refusal(string what) : System.Exception(what);

  const string True = "(literal bool 1)", False = "(literal bool 0)", Skip = "(do -)";
  const int LongestName = 4000, MostCopies = 500;
  readonly List<string> lines = [];
  readonly HashSet<string> declared = [];
  readonly Queue<System.Action> owed = [];
  readonly Dictionary<MemberDecl, int> copies = [];
  readonly Dictionary<object, string> names = new(ReferenceEqualityComparer.Instance);
  DafnyOptions options;
  int count;
  // Of the routine that is being written.
  MemberDecl member;
  string routine;
  Types types = [];

  public void Export(Program program) {
    options = program.Options;
    var code = new CompiledCode(program);
    if (code.RefuseUnbounded(reporter)) {
      return;
    }
    try {
      T(Type.Bool);
      T(Type.Int);
      lines.Add(N("main", "-", Instance(CompiledCode.MainOf(program) ?? throw new Refusal("a program without Main"), [])));
      while (owed.TryDequeue(out var write)) {
        write();
      }
    } catch (System.Exception e) {
      var what = e is Refusal ? e.Message : $"a form that it does not know ({e.GetType().Name})";
      lines.Clear();
      lines.Add($"refused {what}{(member == null ? "" : $", in `{member.FullDafnyName}`")}");
    }
    File.WriteAllLines("program.tree", code.DotnetFault() is { } fault ? [.. lines, "dotnet " + fault] : lines);
  }

  static string N(string op, string type, params IEnumerable<string> parts) =>
    $"({op} {type}{string.Concat(parts.Select(part => " " + part))})";
  static string Do(params IEnumerable<string> parts) => N("do", "-", parts);
  static string When(string test, string then) => N("if", "-", test, then, Skip);
  static string And(string a, string b) => a == True ? b : b == True ? a : N("if", "bool", a, b, False);
  static string Int(BigInteger n) => N("literal", "int", $"{n}");
  static string Assign(string target, string value) => N("assign", "-", target, value);
  static string Declare(string variable) => N("declare", "-", variable);
  string Fresh(string hint) => $"{hint}.{count++}";
  string Temporary(string type) => N("var", type, Fresh("t"));
  string Name(object thing, string hint) => names.TryGetValue(thing, out var name) ? name : names[thing] = Fresh(hint);
  string Var(IVariable v) => N("var", T(v.Type), Name(v, v.Name));
  static IEnumerable<U> Compiled<U>(IEnumerable<U> items, List<Formal> formals) =>
    items.Where((_, i) => !formals[i].IsGhost);

  // ---- Types. A subset type is its base, and so is a newtype unless it fits an unsigned word.

  string T(Type type) => Ground(type.Subst(types));

  string Ground(Type type) {
    type = type.NormalizeExpand();
    var declaration = (type as UserDefinedType)?.ResolvedClass;
    if (declaration is NewtypeDecl newtype) {
      return Terms.ConfirmedNativeType(newtype) is { LowerBound.IsZero: true } native
        ? Basic("unsigned", (int)native.UpperBound.GetBitLength() - 1)
        : Ground(newtype.ConcreteBaseType(type.TypeArgs));
    }
    return type switch {
      BoolType => Basic("bool"),
      CharType => Basic("char"),
      IntType => Basic("int"),
      RealType => Basic("real"),
      BitvectorType bits => Basic("bv", bits.Width),
      SetType { Finite: false } or MapType { Finite: false } => throw new Refusal("an `iset` or an `imap`"),
      // Dafny lets a comprehension make these. The verifier tells apart keys that would be equal here.
      CollectionType { Arg.SupportsEquality: false } keyed and not SeqType =>
        throw new Refusal($"a {keyed.CollectionTypeName} of `{keyed.Arg}`, which has no equality at run time"),
      CollectionType collection => Applied(collection.CollectionTypeName, "", type),
      ArrowType => Applied("arrow", "", type),
      _ when declaration is ArrayClassDecl array => Applied("array", $"{array.Dims}", type),
      _ when declaration is IndDatatypeDecl data && !data.Ctors.Any(c => c.IsGhost) => Datatype(data, type),
      _ => throw new Refusal(declaration is IndDatatypeDecl ? $"the ghost constructors of `{type}`"
                             : $"the {declaration?.WhatKind ?? "type"} `{declaration?.Name ?? $"{type}"}`"),
    };
  }

  string DeclareType(string name, string kind, IEnumerable<string> parts) {
    if (declared.Add(name)) {
      lines.Add(N("type", "-", [name, kind, .. parts]));
    }
    return name;
  }
  string Basic(string kind, int? size = null) => DeclareType(kind + size, kind, [$"{size ?? 0}"]);
  // Each argument is named only once, or the time would double with each level of a nested type.
  string Applied(string kind, string size, Type type) {
    var arguments = type.TypeArgs.ConvertAll(Ground);
    return DeclareType(Generic(kind + size, arguments), kind, ["0" + size, .. arguments]);
  }
  static string Generic(string name, List<string> arguments) {
    name += arguments.Count > 0 ? $"<{string.Join(",", arguments)}>" : "";
    return name.Length <= LongestName ? name : throw new Refusal("recursion at ever larger types");
  }

  string Datatype(DatatypeDecl data, Type type) =>
    DeclareType(Generic(data.FullName, type.TypeArgs.ConvertAll(Ground)), "datatype", data.Ctors.Select(c =>
      N("constructor", "-", [
        data is TupleTypeDecl ? "-" : $"{data.FullDafnyName}.{c.Name}",
        .. c.Formals.Where(f => !f.IsGhost).Select(f =>
          N("field", Ground(FieldType(type, f)), f.HasName ? f.Name : Name(f, "field")))])));

  static Type FieldType(Type type, Formal field) =>
    field.Type.Subst(TypeParameter.SubstitutionMap(type.AsDatatype.TypeArgs, type.NormalizeExpand().TypeArgs));

  // ---- Routines

  string Instance(MemberDecl callee, IEnumerable<Type> arguments) {
    var actuals = arguments.Select(type => type.Subst(types)).ToList();
    var name = Generic(callee.FullDafnyName, actuals.ConvertAll(Ground));
    if (declared.Add("routine " + name)) {
      if ((copies[callee] = copies.GetValueOrDefault(callee) + 1) > MostCopies) {
        throw new Refusal("recursion at ever larger types");
      }
      owed.Enqueue(() => {
        List<TypeParameter> formals = [.. callee.EnclosingClass.TypeArgs, .. (callee as ICallable)?.TypeArgs ?? []];
        (member, routine, types) = (callee, name, TypeParameter.SubstitutionMap(formals, actuals));
        lines.Add(Routine());
      });
    }
    return name;
  }

  string This() => N("var", T(ModuleResolver.GetThisType(member.Origin, (TopLevelDeclWithMembers)member.EnclosingClass)), "this");
  string Vars(IEnumerable<IVariable> all, params string[] first) =>
    N("list", "-", [.. first, .. all.Where(v => !v.IsGhost).Select(Var)]);

  string Routine() {
    string[] receiver = member.IsStatic ? [] : [This()];
    var isExtern = Attributes.Contains(member.Attributes, "extern");
    return ((member as Function)?.ByMethodDecl ?? member) switch {
      Method m when isExtern && m.Body == null => N("extern", "-", routine, Vars(m.Ins), Vars(m.Outs)),
      _ when isExtern => throw new Refusal("an `{:extern}` declaration"),
      Method { Body: not null } m => N("method", "-", routine, Vars(m.Ins, receiver), Vars(m.Outs), Body(m)),
      Function { Body: not null } f => N("function", T(f.ResultType), routine, Vars(f.Ins, receiver), Body(f)),
      ConstantField { Rhs: not null } c =>
        N(c.IsStatic ? "const" : "function", T(c.Type), routine, Vars([], receiver), E(c.Rhs)),
      _ => throw new Refusal($"a {member.WhatKind} without a body"),
    };
  }

  string Body(Method m) {
    tailCalls = [.. TailCalls(m.Body, true, m.Outs)];
    return N("start", "-", Statement(m.Body));
  }
  HashSet<Statement> tailCalls;

  // The calls and assignments that give the method's results and are the last thing that it does. Dafny's
  // `IsTailRecursive` would not serve: it allows other recursive calls, as in `a, b := 1, f(n - 1)`.
  static IEnumerable<Statement> TailCalls(Statement statement, bool isLast, List<Formal> outs) {
    bool AreResults(List<Expression> targets) => isLast && targets.Count == outs.Count &&
      Compiled(targets.Zip(outs), outs).All(x => (x.First.Resolved as IdentifierExpr)?.Var == x.Second);
    IEnumerable<Statement> Among(IEnumerable<Statement> body) {
      var run = body.Where(s => s is { IsGhost: false }).ToList();
      return run.SelectMany((s, i) =>
        TailCalls(s, i + 1 == run.Count ? isLast : run[i + 1] is ReturnStmt { HiddenUpdate: null }, outs));
    }
    return statement switch {
      CallStmt s when AreResults(s.Lhs) => [s],
      SingleAssignStmt s when AreResults([s.Lhs]) => [s],
      AssignStatement { ResolvedStatements: [var only] } => Among([only]),
      ReturnStmt s => TailCalls(s.HiddenUpdate, true, outs),
      BlockStmt s => Among(s.Body),
      BlockByProofStmt s => Among([s.Body]),
      IfStmt s => [.. Among([s.Thn]), .. Among([s.Els])],
      AlternativeStmt s => s.Alternatives.SelectMany(a => Among(a.Body)),
      NestedMatchStmt s => s.Cases.SelectMany(c => Among(c.Body)),
      _ => [],
    };
  }

  // As in Dafny's own compilers, `x + f(...)` is a tail call that adds x to an accumulator.
  string Body(Function f) {
    var type = T(f.ResultType);
    var (op, unit) = f.TailRecursion switch {
      Function.TailStatus.Accumulate_Add => ("Add", N("convert", type, Int(0))),
      Function.TailStatus.AccumulateRight_Sub => ("Sub", N("convert", type, Int(0))),
      Function.TailStatus.Accumulate_Mul => ("Mul", N("convert", type, Int(1))),
      Function.TailStatus.AccumulateLeft_Concat or Function.TailStatus.AccumulateRight_Concat =>
        ("Concat", N("display", type)),
      _ => (null, null),
    };
    string result = Temporary(type), sum = accumulator = op == null ? null : Temporary(type);
    var body = N("start", type, E(f.Body, isTail: true));
    var isLeft = f.TailRecursion == Function.TailStatus.AccumulateLeft_Concat;
    return op == null ? body : N("do", type, Declare(sum), Assign(sum, unit),
      N("let", type, result, body, isLeft ? N(op, type, sum, result) : N(op, type, result, sum)));
  }
  string accumulator;

  string Call(MemberDecl callee, Expression receiver, IEnumerable<Type> typeArguments, IEnumerable<string> arguments,
              string type, bool isTail = false) {
    var name = Instance(callee, typeArguments);
    return N(isTail && name == routine ? "again" : "call", type,
             [name, .. callee.IsStatic ? [] : new[] { E(receiver) }, .. arguments]);
  }

  // ---- Patterns

  string Field(string source, Type type, DatatypeCtor c, Formal field) =>
    N("field", T(FieldType(type, field)), source, Index(c), $"{c.Formals.Where(f => !f.IsGhost).ToList().IndexOf(field)}");
  static string Index(DatatypeCtor c) => $"{c.EnclosingDatatype.Ctors.IndexOf(c)}";

  // Gives the test, and adds each variable and its value to `bound`.
  string Match(ExtendedPattern pattern, string source, Type type, List<string> bound) {
    switch (pattern) {
      case LitPattern literal:
        return N("Eq", "bool", source, Literal(literal.OptimisticallyDesugaredLit, type));
      case IdPattern { ResolvedLit: { } literal }:
        return N("Eq", "bool", source, Literal(literal, type));
      case IdPattern { BoundVar: { } variable }:
        bound.AddRange(variable.IsGhost ? [] : [Var(variable), source]);
        return True;
      case IdPattern { Ctor: { } c } id:
        return Compiled((id.Arguments ?? []).Zip(c.Formals), c.Formals).Aggregate(N("is", "bool", source, Index(c)),
          (test, x) => And(test, Match(x.First, Field(source, type, c, x.Second), FieldType(type, x.Second), bound)));
      default:
        return ((DisjunctivePattern)pattern).Alternatives.Aggregate(False,
          (test, alternative) => N("if", "bool", test, True, Match(alternative, source, type, [])));
    }
  }

  // The verifier has shown that the last case matches if no other does.
  string Cases<C>(List<C> cases, string source, Type sourceType, string type,
                  System.Func<C, List<string>, string> body) where C : NestedMatchCase =>
    Enumerable.Reverse(cases).Aggregate((string)null, (rest, c) => {
      List<string> bound = [];
      var test = Match(c.Pat, source, sourceType, bound);
      return rest == null ? body(c, bound) : N("if", type, test, body(c, bound), rest);
    }) ?? N("unreachable", type);

  IEnumerable<string> Bind<V>(CasePattern<V> pattern, string source, Type type) where V : class, IVariable =>
    pattern.Var != null ? pattern.Var.IsGhost ? [] : [Var(pattern.Var), source]
    : Compiled((pattern.Arguments ?? []).Zip(pattern.Ctor.Formals), pattern.Ctor.Formals).SelectMany(x =>
        Bind(x.First, Field(source, type, pattern.Ctor, x.Second), FieldType(type, x.Second)));

  // ---- Bound variables

  // Runs `body` at each solution of a search. bounds.cs gives the steps, and may bind one variable in several searches.
  string Run(Node search, System.Func<string> body) => Run(Search.For(search, (ICallable)member), body, false);

  string Run(List<Step> steps, System.Func<string> body, bool isInLoop) {
    string Rest() => Run(steps[1..], body, isInLoop || steps[0] is not (Test or Let));
    string Binding(string form, IVariable v, string source) {
      var outer = Name(v, v.Name);
      names[v] = Fresh(v.Name);
      var text = N(form, "-", Var(v), source, Rest());
      names[v] = outer;
      return text;
    }
    return steps.FirstOrDefault() switch {
      null => body(),
      Test s => When(E(s.Condition), Rest()),
      Let s => Binding("let", s.Variable, E(s.Value)),
      Each s => Binding("each", s.Variable, Keyed(s.Collection)),
      EachInteger s when s.Parts.Length == 2 || !isInLoop =>
        Binding("each", s.Variable, N(s.First == null ? "downto" : "upto", "-", s.Parts.Select(E))),
      EachInteger => throw new Refusal("a `:|` with an endless search inside another"),
      _ => throw new Refusal("a search through the subsets of a set"),
    };
  }

  string Choose(Node search, IEnumerable<IVariable> variables) {
    var found = Fresh("found");
    var targets = variables.Select(Var).ToList();
    return N("label", "-", found, Run(search, () =>
      Do(N("assign", "-", targets.Zip(variables).SelectMany(x => new[] { x.First, Var(x.Second) })), N("leave", "-", found))),
      N("unreachable", "-"));
  }

  // ---- Expressions

  string AsInt(Expression e) => N("convert", "int", E(e));
  // A map serves for the set of its keys.
  string Keyed(Expression e) =>
    E(e.Resolved is MemberSelectExpr { Member: SpecialField { SpecialId: SpecialField.ID.Keys } } keys ? keys.Obj : e);

  string Literal(LiteralExpr e, Type type) {
    IEnumerable<string> Characters(bool isVerbatim) =>
      Util.UnescapedCharacters(options, (string)e.Value, isVerbatim).Select(c => N("literal", T(Type.Char), $"{c}"));
    string Real(BigInteger n) => N("convert", T(type), Int(n));
    return e.Value switch {
      bool truth => truth ? True : False,
      BigInteger n => N("literal", T(type), $"{n}"),
      Microsoft.BaseTypes.BigDec d => N(d.Exponent < 0 ? "Div" : "Mul", T(type), Real(d.Mantissa),
                                        Real(BigInteger.Pow(10, System.Math.Abs(d.Exponent)))),
      string when e is StringLiteralExpr text => N("display", T(type), Characters(text.IsVerbatim)),
      string => Characters(false).Single(),
      _ => N("literal", T(type), "0"), // null
    };
  }

  string E(Expression expression) => E(expression, false);

  string E(Expression expression, bool isTail) {
    if (expression is DatatypeUpdateExpr update && update.Members.All(m => m.IsGhost)) {
      return E(update.Root);
    }
    if (expression is ConcreteSyntaxExpression sugar) {
      return E(sugar.ResolvedExpression, isTail);
    }
    var type = T(expression.Type);
    switch (expression) {
      case LiteralExpr e: return Literal(e, e.Type);
      case ThisExpr: return This();
      case IdentifierExpr e: return Var(e.Var);
      case StmtExpr e: return E(e.E, isTail);
      case DisplayExpression e: return N("display", type, e.Elements.Select(E));
      case MapDisplayExpr e: return N("display", type, e.Elements.SelectMany(pair => new[] { E(pair.A), E(pair.B) }));
      case DatatypeValue e: return N("construct", type, [Index(e.Ctor), .. Compiled(e.Arguments, e.Ctor.Formals).Select(E)]);
      case MemberSelectExpr e: return Member(e, type);
      case SeqSelectExpr { SelectOne: true } e: return N("index", type, E(e.Seq), E(e.E0));
      case SeqSelectExpr e:
        return N("slice", type, [E(e.Seq), e.E0 == null ? Int(0) : E(e.E0), .. e.E1 == null ? [] : new[] { E(e.E1) }]);
      case MultiSelectExpr e: return N("index", type, [E(e.Array), .. e.Indices.Select(E)]);
      case SeqUpdateExpr e: return N("update", type, E(e.Seq), E(e.Index), E(e.Value));
      case SeqConstructionExpr e: return N("tabulate", type, E(e.Initializer), E(e.N));
      case MultiSetFormingExpr e: return N("multiset", type, E(e.E));
      case ApplyExpr e: return N("apply", type, [E(e.Function), .. e.Args.Select(E)]);
      case LambdaExpr e: return N("lambda", type, N("list", "-", e.BoundVars.Select(Var)), E(e.Body));
      case FunctionCallExpr { Function: SpecialFunction } e: return N(e.Name, type, E(e.Receiver), AsInt(e.Args[0]));
      case FunctionCallExpr e:
        return Call(e.Function, e.Receiver, [.. e.TypeApplication_AtEnclosingClass, .. e.TypeApplication_JustFunction],
                    Compiled(e.Args, e.Function.Ins).Select(E), type, isTail);
      case ConversionExpr e: return N("convert", type, E(e.E));
      case TypeTestExpr: throw new Refusal("a type test with `is`");
      case UnaryOpExpr { Op: UnaryOpExpr.Opcode.Cardinality } e: return N("size", type, Keyed(e.E));
      case UnaryOpExpr { Op: UnaryOpExpr.Opcode.Not } e: return type == "bool" ? Not(E(e.E)) : N("BitwiseNot", type, E(e.E));
      case BinaryExpr { AccumulatesForTailRecursion: not BinaryExpr.AccumulationOperand.None and var side } e
        when isTail && accumulator != null && member is Function { ByMethodDecl: null }:
        var isLeft = side == BinaryExpr.AccumulationOperand.Left;
        var op = e.ResolvedOp == Op.Sub ? "Add" : $"{e.ResolvedOp}";
        return N("do", type, Assign(accumulator, isLeft ? N(op, type, accumulator, E(e.E0)) : N(op, type, E(e.E1), accumulator)),
                 E(isLeft ? e.E1 : e.E0, true));
      case BinaryExpr e: return Binary(e, type, isTail);
      case ITEExpr { HowToCompile: ITEExpr.ITECompilation.CompileBothBranches } e:
        return N("if", type, E(e.Test), E(e.Thn, isTail), E(e.Els, isTail));
      case NestedMatchExpr e:
        var source = Temporary(T(e.Source.Type));
        return N("let", type, source, E(e.Source),
          Cases(e.Cases, source, e.Source.Type, type, (c, bound) => N("let", type, [.. bound, E(c.Body, isTail)])));
      case LetExpr { Exact: true } e:
        var parts = e.LHSs.Zip(e.RHSs).Where(x => x.First.Vars.Any(v => !v.IsGhost))
          .Select(x => (Pattern: x.First, Value: x.Second, Whole: Temporary(T(x.Second.Type)))).ToList();
        return N("let", type, [.. parts.SelectMany(x => new[] { x.Whole, E(x.Value) }),
          N("let", type, [.. parts.SelectMany(x => Bind(x.Pattern, x.Whole, x.Value.Type)), E(e.Body, isTail)])]);
      case LetExpr e:
        return e.BoundVars.All(v => v.IsGhost) ? E(e.Body, isTail) : N("do", type, [.. e.BoundVars.Select(v => Declare(Var(v))),
          Choose(e, e.BoundVars), E(e.Body, isTail)]);
      case ComprehensionExpr e: return Comprehension(e, type);
      default: throw new Refusal($"an expression of the kind {expression.GetType().Name}");
    }
  }

  static string Not(string test) => N("if", "bool", test, False, True);

  string Binary(BinaryExpr e, string type, bool isTail) {
    string a = E(e.E0), b = e.Op switch {
      BinaryExpr.Opcode.In or BinaryExpr.Opcode.NotIn => Keyed(e.E1),
      BinaryExpr.Opcode.And or BinaryExpr.Opcode.Or or BinaryExpr.Opcode.Imp => E(e.E1, isTail),
      _ => E(e.E1),
    };
    return e.ResolvedOp switch {
      Op.And => N("if", type, a, b, False),
      Op.Or => N("if", type, a, True, b),
      Op.Imp => N("if", type, a, b, True),
      Op.Iff or Op.EqCommon or Op.SetEq or Op.MultiSetEq or Op.SeqEq or Op.MapEq => N("Eq", type, a, b),
      Op.NeqCommon or Op.SetNeq or Op.MultiSetNeq or Op.SeqNeq or Op.MapNeq => Not(N("Eq", type, a, b)),
      Op.InSet or Op.InMultiSet or Op.InSeq or Op.InMap => N("In", type, a, b),
      Op.NotInSet or Op.NotInMultiSet or Op.NotInSeq or Op.NotInMap => Not(N("In", type, a, b)),
      Op.Lt or Op.LtChar or Op.ProperSubset or Op.ProperMultiSubset or Op.ProperPrefix => N("Lt", type, a, b),
      Op.Le or Op.LeChar or Op.Subset or Op.MultiSubset or Op.Prefix => N("Le", type, a, b),
      Op.Gt or Op.GtChar or Op.ProperSuperset or Op.ProperMultiSuperset => N("Lt", type, b, a),
      Op.Ge or Op.GeChar or Op.Superset or Op.MultiSuperset => N("Le", type, b, a),
      Op.Union or Op.MultiSetUnion or Op.MapMerge => N("Add", type, a, b),
      Op.SetDifference or Op.MultiSetDifference or Op.MapSubtraction => N("Sub", type, a, b),
      Op.Intersection or Op.MultiSetIntersection => N("Mul", type, a, b),
      Op.MultiSetDisjoint => N("Disjoint", type, a, b),
      var op => N($"{op}", type, a, b),
    };
  }

  string Member(MemberSelectExpr e, string type) {
    List<Type> typeArguments = [.. e.TypeApplicationAtEnclosingClass ?? [], .. e.TypeApplicationJustMember ?? []];
    switch (e.Member) {
      case DatatypeDestructor d: return Field(E(e.Obj), e.Obj.Type, d.EnclosingCtors[0], d.CorrespondingFormals[0]);
      case DatatypeDiscriminator d: return N("is", type, E(e.Obj), Index(e.Obj.Type.AsDatatype.Ctors.Single(c => c.QueryField == d)));
      case ConstantField c: return Call(c, e.Obj, typeArguments, [], type);
      case SpecialField { SpecialId: SpecialField.ID.ArrayLength } f: return N("size", type, E(e.Obj), $"{f.IdParam ?? 0}");
      case SpecialField { SpecialId: SpecialField.ID.Floor }: return N("convert", type, E(e.Obj));
      case SpecialField { SpecialId: SpecialField.ID.Keys or SpecialField.ID.Values or SpecialField.ID.Items } f:
        return N(f.Name, type, E(e.Obj));
      case Function f and not SpecialFunction:
        var parameters = e.Type.AsArrowType.Args.ConvertAll(t => Temporary(T(t)));
        // The receiver is evaluated now, since it may read an array.
        var receiver = Terms.NewVariable(e.Obj.Type);
        var lambda = N("lambda", type, N("list", "-", parameters),
                       Call(f, Terms.Use(receiver), typeArguments, Compiled(parameters, f.Ins), T(e.Type.AsArrowType.Result)));
        return f.IsStatic ? lambda : N("let", type, Var(receiver), E(e.Obj), lambda);
      default: throw new Refusal($"the {e.Member.WhatKind} `{e.MemberName}`");
    }
  }

  string Comprehension(ComprehensionExpr e, string type) {
    string result = Temporary(type), done = Fresh("done");
    string Found() => e switch {
      QuantifierExpr => Do(Assign(result, e is ExistsExpr ? True : False), N("leave", "-", done)),
      MapComprehension map =>
        Assign(result, N("update", type, result, map.TermLeft == null ? Var(e.BoundVars[0]) : E(map.TermLeft), E(e.Term))),
      _ => Assign(result, N("Add", type, result, N("display", type, E(e.Term)))),
    };
    var first = e is ForallExpr ? True : e is ExistsExpr ? False : N("display", type);
    return N("do", type, Declare(result), Assign(result, first), N("label", "-", done, Run(e, Found)), result);
  }

  // ---- Statements

  string Block(IEnumerable<Statement> body) => Do(body.Select(Statement));
  string Leave(Statement target, string suffix = "") => N("leave", "-", Name(target, "end") + suffix);
  static string Define(List<string> pairs) => Do([.. pairs.Where((_, i) => i % 2 == 0).Select(Declare), N("assign", "-", pairs)]);
  string Turn(LoopStmt loop, string body) => N("label", "-", Name(loop, "end") + ".next", body);

  string Statement(Statement statement) =>
    statement == null || statement.IsGhost ? Skip
    : statement is LabeledStatement ? N("label", "-", Name(statement, "end"), Unlabelled(statement))
    : Unlabelled(statement);

  string Unlabelled(Statement statement) {
    switch (statement) {
      case BlockStmt s: return Block(s.Body);
      case BlockByProofStmt s: return Statement(s.Body);
      case PrintStmt s: return Do(s.Args.Select(e => N("print", "-", E(e))));
      case ExpectStmt s: return When(Not(E(s.Expr)), N("halt", "-", E(s.Message)));
      case BreakOrContinueStmt s: return Leave(s.TargetStmt, s.IsContinue ? ".next" : "");
      case ReturnStmt s: return Do(Statement(s.HiddenUpdate), N("leave", "-", "return"));
      case VarDeclStmt s: return Do([.. s.Locals.Where(v => !v.IsGhost).Select(v => Declare(Var(v))), Statement(s.Assign)]);
      case VarDeclPattern s when s.LHS.Vars.All(v => v.IsGhost): return Skip;
      case VarDeclPattern s:
        var whole = Temporary(T(s.RHS.Type));
        return Do(Define([whole, E(s.RHS)]), Define([.. Bind(s.LHS, whole, s.RHS.Type)]));
      case AssignOrReturnStmt s: return Block(s.ResolvedStatements);
      case AssignStatement { ResolvedStatements: [var only] }: return Statement(only);
      case AssignStatement s: return Assignment(s.ResolvedStatements.Where(a => !a.IsGhost).Cast<SingleAssignStmt>());
      case SingleAssignStmt s: return Assignment([s]);
      case AssignSuchThatStmt s: return Choose(s, s.Lhss.Select(e => ((IdentifierExpr)e.Resolved).Var));
      case CallStmt s:
        return N("receive", "-", [
          Call(s.Method, s.Receiver, [.. s.MethodSelect.TypeApplicationAtEnclosingClass, .. s.MethodSelect.TypeApplicationJustMember],
               Compiled(s.Args, s.Method.Ins).Select(E), "-", tailCalls.Contains(s)),
          .. Compiled(s.Lhs.Zip(s.Method.Outs), s.Method.Outs).Select(x =>
            SingleAssignStmt.LhsIsToGhost(x.First) ? "ghost" : E(x.First))]);
      case IfStmt { Guard: not null, IsBindingGuard: false } s: return N("if", "-", E(s.Guard), Statement(s.Thn), Statement(s.Els));
      case AlternativeStmt s when !s.Alternatives.Any(a => a.IsBindingGuard):
        return Enumerable.Reverse(s.Alternatives).Aggregate(N("unreachable", "-"),
          (rest, a) => N("if", "-", E(a.Guard), Block(a.Body), rest));
      case WhileStmt { Guard: not null, Body: not null } s:
        return N("loop", "-", N("if", "-", E(s.Guard), Turn(s, Statement(s.Body)), Leave(s)));
      case ForLoopStmt { Body: not null } s:
        var index = Temporary("int");
        return N("each", "-", index, N(s.GoingUp ? "upto" : "downto", "-", [AsInt(s.Start), .. s.End == null ? [] : new[] { AsInt(s.End) }]),
          Do(Define([Var(s.LoopIndex), N("convert", T(s.LoopIndex.Type), index)]), Turn(s, Statement(s.Body))));
      case NestedMatchStmt s:
        var source = Temporary(T(s.Source.Type));
        return Do(Define([source, E(s.Source)]),
                  Cases(s.Cases, source, s.Source.Type, "-", (c, bound) => Do(Define(bound), Block(c.Body))));
      case var s when s.GetType() == typeof(LabeledStatement): return Skip;
      case ForallStmt: throw new Refusal("a `forall` statement that assigns");
      case IfStmt or AlternativeStmt or LoopStmt: throw new Refusal("a nondeterministic `if` or `while`");
      default: throw new Refusal($"a statement of the kind {statement.GetType().Name}");
    }
  }

  string Assignment(IEnumerable<SingleAssignStmt> all) => N("assign", "-", all.SelectMany(s => new[] {
    E(s.Lhs),
    s.Rhs switch {
      ExprRhs r => E(r.Expr, r.Expr.Resolved is FunctionCallExpr && tailCalls.Contains(s)),
      AllocateArray { ElementInit: { } f } r => N("tabulate", T(r.Type), [E(f), .. r.ArrayDimensions.Select(E)]),
      AllocateArray { InitDisplay: { } items } r => N("display", T(r.Type), items.Select(E)),
      // Zero is a value of these types, and the one that Dafny's compilers choose.
      AllocateArray r when r.ElementType.NormalizeExpandKeepConstraints() is IntType or BoolType or BitvectorType or CollectionType =>
        N("zeros", T(r.Type), r.ArrayDimensions.Select(E)),
      _ => throw new Refusal(s.Rhs is AllocateClass ? "a class" : "a value that is left to chance"),
    },
  }));
}
