// A Dafny plugin that prepares a verified program for Dafny's C# compiler, which would otherwise run guesses.
using System.Collections.Generic;
using System.Linq;
using System.Reflection;
using Microsoft.Dafny;
using static Terms;
using Type = Microsoft.Dafny.Type;

public class CompilerPreparer(ErrorReporter reporter) : Microsoft.Dafny.Plugins.Rewriter(reporter) {
  public override void PostResolve(Program program) {
    if (!WideArrowRemover.IsCompiling) {
      return;
    }
    var code = new CompiledCode(program);
    if (code.RefuseUnbounded(Reporter)) {
      return;
    }
    foreach (var newtype in program.RawModules().SelectMany(module => module.TopLevelDecls).OfType<NewtypeDecl>()) {
      newtype.NativeType = ConfirmedNativeType(newtype);
      newtype.TargetTypeCoversAllBitPatterns = false;
    }
    // A verified program has no `:|` statement that runs, since it must be deterministic.
    var searches = code.Nodes.Where(x => Search.IsOne(x.Node) && x.Node is not AssignSuchThatStmt).ToList();
    searches.ForEach(x => waiting[x.Node] = Search.For(x.Node, x.Owner));
    searches.ForEach(x => Rewrite(x.Node));
  }

  readonly Dictionary<Node, List<Step>> waiting = new(ReferenceEqualityComparer.Instance);

  // Each step becomes a bound variable, whose bounds the compiler evaluates in order. No condition is left for it to move.
  void Rewrite(Node node) {
    if (!waiting.Remove(node, out var steps)) {
      return;
    }
    steps.SelectMany(step => step.Parts).SelectMany(part => Descendants(part)).ToList().ForEach(Rewrite);
    var loops = node is QuantifierExpr ? steps[..(steps.FindLastIndex(step => step is not Test) + 1)] : steps;
    var pairs = loops.ConvertAll(AsBound);
    var (variables, bounds) = (pairs.ConvertAll(x => (BoundVar)x.Variable), pairs.ConvertAll(x => x.Pool));
    // The compiler looks in attributes, but not in bounds, for the variables that a closure must capture.
    var uses = new Attributes("uses", [.. loops.SelectMany(step => step.Parts)
      .SelectMany(part => FreeVariablesUtil.ComputeFreeVariables(Settings, part)).Distinct().Select(Use)], null);
    if (node is MapComprehension map) {
      map.TermLeft ??= Use(map.BoundVars[0]);
    }
    switch (node) {
      case QuantifierExpr e:
        var rest = All(steps[loops.Count..].Select(step => step.Parts[0]));
        (e.BoundVars, e.Bounds, e.Attributes, e.Range, e.Term) = (variables, bounds, uses, null, e is ExistsExpr ? rest : Negate(rest));
        typeof(QuantifierExpr).GetField("_SplitQuantifier", BindingFlags.Instance | BindingFlags.NonPublic).SetValue(e, null);
        // A search for a witness shares its variables with the search around it, which the compiler cannot bear.
        if (e.Origin == Nowhere && new Substituter(null, [], []).Substitute(e) is ExistsExpr copy) {
          (e.BoundVars, e.Bounds, e.Attributes, e.Term) = (copy.BoundVars, copy.Bounds, copy.Attributes, copy.Term);
        }
        break;
      case ComprehensionExpr e:
        (e.BoundVars, e.Bounds, e.Attributes, e.Range) = (variables, bounds, uses, Yes);
        break;
      case ForallStmt s:
        (s.BoundVars, s.Bounds, s.Attributes, s.Range) = (variables, bounds, uses, Yes);
        break;
      case LetExpr e:
        (e.LHSs, e.Constraint_Bounds, e.Attributes, e.RHSs) = (variables.ConvertAll(Pattern), bounds, uses, [Yes]);
        break;
    }
  }

  static (IVariable Variable, BoundedPool Pool) AsBound(Step step) => step switch {
    Test s => (NewVariable(Type.Int), new IntBoundedPool(Number(0), If(s.Condition, Number(1), Number(0)))),
    Let s => (s.Variable, new ExactBoundedPool(s.Value)),
    EachInteger s => (s.Variable, new IntBoundedPool(s.First, s.End)),
    EachSubset s => (s.Variable, new SubSetBoundedPool(s.Set, true)),
    Each(var v, var items) => (v, items.Type.NormalizeToAncestorType() switch {
      SetType => new SetBoundedPool(items, v.Type, v.Type, true),
      MultiSetType => new MultiSetBoundedPool(items, v.Type, v.Type),
      MapType => new MapBoundedPool(items, v.Type, v.Type, true),
      _ => new SeqBoundedPool(items, v.Type, v.Type),
    }),
    _ => default,
  };
}
