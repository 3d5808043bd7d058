// Walks the code that is compiled, as opposed to ghost code, and refuses a search in it that has no bounds.
using System.Collections.Generic;
using System.Linq;
using Microsoft.Dafny;
using static Terms;
using Type = Microsoft.Dafny.Type;

class CompiledCode {
  // Each expression and statement that Main can reach, with the declaration that holds it.
  public readonly List<(Node Node, ICallable Owner)> Nodes = [];
  // What they give for type parameters.
  public readonly List<Type> TypeArguments = [];
  readonly HashSet<Node> seen = new(ReferenceEqualityComparer.Instance);

  public static Method MainOf(Program program) => program.RawModules().OrderBy(module => !module.IsDefaultModule)
    .SelectMany(module => module.DefaultClass?.Members ?? []).OfType<Method>().FirstOrDefault(m => m.Name == "Main");

  public CompiledCode(Program program) {
    Settings = program.Options;
    Enter(MainOf(program));
    // Dafny's own compiler can reach these without a call that names them.
    foreach (var declaration in program.RawModules().SelectMany(module => module.TopLevelDecls)) {
      if (declaration is ClassLikeDecl or TopLevelDeclWithMembers { Traits.Count: > 0 }) {
        ((TopLevelDeclWithMembers)declaration).Members.ForEach(Enter);
      }
      if (declaration is IteratorDecl iterator) {
        Add(iterator.Body, iterator);
      }
      if (declaration is RedirectingTypeDecl { WitnessKind: SubsetTypeDecl.WKind.Compiled } type) {
        Add(type.Witness, type);
      }
    }
    var next = 0;
    void Drain() {
      for (; next < Nodes.Count; next++) {
        Expand(Nodes[next].Node, Nodes[next].Owner);
      }
    }
    Drain();
    Search.ParametersHaveValues = TypeArguments.All(type => type.IsTypeParameter || Search.HasValue(type));
    // The steps of a search bring in more: the constraints of types, and tests of `requires`.
    for (var i = 0; i < Nodes.Count; i++, Drain()) {
      var (node, owner) = Nodes[i];
      foreach (var step in (Search.IsOne(node) ? Search.For(node, owner) : null) ?? []) {
        step.Parts.ToList().ForEach(part => Add(part, owner));
      }
    }
  }

  void Add(Node node, ICallable owner) {
    node = (node as Expression)?.Resolved ?? node;
    if (node is not (null or Statement { IsGhost: true }) && seen.Add(node)) {
      Nodes.Add((node, owner));
    }
  }

  void Enter(MemberDecl member) {
    if (member is { IsGhost: false } and ICallable owner) {
      Add(member switch {
        Function f => (Node)f.ByMethodDecl?.Body ?? f.Body,
        MethodOrConstructor m => m.Body,
        _ => (member as ConstantField)?.Rhs,
      }, owner);
    }
  }

  void Expand(Node node, ICallable owner) {
    if (node is FunctionCallExpr call) {
      Enter(call.Function);
      TypeArguments.AddRange([.. call.TypeApplication_AtEnclosingClass ?? [], .. call.TypeApplication_JustFunction ?? []]);
    }
    if (node is MemberSelectExpr { Member: not SpecialField } select) {
      Enter(select.Member);
      TypeArguments.AddRange([.. select.TypeApplicationAtEnclosingClass ?? [], .. select.TypeApplicationJustMember ?? []]);
    }
    // Dafny's own compiler tests these types.
    foreach (var tested in node is TypeTestExpr test ? [test.ToType]
               : Search.IsOne(node) && node is IBoundVarsBearingExpression binder ? binder.AllBoundVars.Select(v => v.Type) : []) {
      for (var type = tested; Peel(type) is (var basis, _, _, true); type = basis) {
        var declaration = (RedirectingTypeDecl)((UserDefinedType)type.NormalizeExpandKeepConstraints()).ResolvedClass;
        Add(declaration.Constraint, declaration);
        TypeArguments.AddRange(type.NormalizeExpandKeepConstraints().TypeArgs);
      }
    }
    IEnumerable<Node> parts = node switch {
      Expression e => Operands(e),
      CallStmt s => [s.MethodSelect, .. s.Args.Where((_, i) => !s.Method.Ins[i].IsGhost), .. s.Lhs.Where(e => !SingleAssignStmt.LhsIsToGhost(e))],
      ProduceStmt s => [s.HiddenUpdate],
      AssignStatement s => s.ResolvedStatements,
      AssignOrReturnStmt s => s.ResolvedStatements,
      BlockByProofStmt s => [s.Body],
      VarDeclPattern s when s.LHS.Vars.All(v => v.IsGhost) => [],
      NestedMatchStmt s => [s.Source, .. s.Cases.SelectMany(c => c.Body)],
      Statement s => [.. s.NonSpecificationSubExpressions, .. s.SubStatements],
      _ => [],
    };
    foreach (var part in parts) {
      Add(part, owner);
    }
  }

  public bool RefuseUnbounded(ErrorReporter reporter) {
    // The verifier shows that a `:|` has only one result just where the resolver gave it bounds.
    bool IsUnchecked(Node node) => node is LetExpr { Constraint_Bounds: null };
    var unbounded = Nodes.Where(x => Search.IsOne(x.Node) && (IsUnchecked(x.Node) || Search.For(x.Node, x.Owner) == null)).ToList();
    foreach (var (node, owner) in unbounded.DistinctBy(x => (x.Node.Origin.Uri, x.Node.Origin.pos))) {
      reporter.Error(MessageSource.Rewriter, node.Origin, "{0}", IsUnchecked(node)
        ? "this `:|` must run, but here it is not proved to have only one result: put it in a function"
        : $"this must run, but nothing that can be computed first bounds '{Search.Unbounded(node, owner).DisplayName}': " +
          "begin the conditions with one such as `x in s`, `a <= x < b` or `x == e`, on values of its own type");
    }
    return unbounded.Count > 0;
  }

  // What Dafny's C# compiler would get wrong, and dotnet.cs does not mend.
  public string DotnetFault() => Nodes.Select(x => x.Node switch {
    // It leaves out the brackets around what is rotated.
    FunctionCallExpr { Function: SpecialFunction } call when call.Receiver.Resolved is not
      (IdentifierExpr or LiteralExpr or SeqSelectExpr or MemberSelectExpr or FunctionCallExpr { Function: not SpecialFunction }) =>
      $"the rotation of an operator's result, in `{NameOf(x.Owner)}`; put that in a variable first",
    // The verifier tells apart keys that would be equal at run time.
    Expression e when e.Type?.AsCollectionType is { } keyed and not SeqType && !HasEquality(keyed.Arg) =>
      $"a {keyed.CollectionTypeName} of `{keyed.Arg}`, which has no equality at run time, in `{NameOf(x.Owner)}`",
    _ => null,
  }).FirstOrDefault(fault => fault != null);

  static string NameOf(ICallable owner) => (owner as MemberDecl)?.FullDafnyName ?? owner.NameRelativeToModule;

  bool HasEquality(Type type) {
    bool Supports(Type t) {
      var parameters = new HashSet<TypeParameter>();
      t.AddFreeTypeParameters(parameters);
      return t.Subst(parameters.ToDictionary(p => p, _ => (Type)Type.Int)).SupportsEquality;
    }
    return type.SupportsEquality || Supports(type) && TypeArguments.All(Supports);
  }
}
