// The Dafny plugin that is loaded whenever Dafny verifies. It exports the program as written, then applies checks.cs
// and triggers.cs, and makes one of Dafny 4.11's rewritings sound.
//
// To avoid a matching loop, Dafny turns `forall i :: ... f(E) ...` into `forall i, t | t == E :: ... f(t) ...`,
// which takes E out from under its guards. Two things can then prove false:
//   - Each call in E is assumed to meet its `requires`, for every i (dafny-lang/dafny#6158).
//   - If E has a constrained type, such as byte, then any i at which it does not fit is left out.
// So where E is plain arithmetic, t becomes an int. Otherwise E goes back, and t is left only in the triggers.
using System.Collections;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;
using Microsoft.Dafny;
using Op = Microsoft.Dafny.BinaryExpr.ResolvedOpcode;
using Type = Microsoft.Dafny.Type;

public class VerifierPreparer(ErrorReporter reporter) : Microsoft.Dafny.Plugins.Rewriter(reporter) {
  const string Hoisted = "_t#";
  // What stands in the place of each thing that has been seen.
  readonly Dictionary<object, object> seen = new(ReferenceEqualityComparer.Instance);
  readonly Dictionary<System.Type, FieldInfo[]> fields = [];
  readonly List<QuantifierExpr> quantifiers = [];
  readonly MissingChecks checks = new(reporter);

  public override void PostResolve(Program program) {
    new ProgramExporter(Reporter).Export(program);
    foreach (var declaration in program.RawModules().SelectMany(module => module.TopLevelDecls)) {
      Visit(declaration);
    }
    quantifiers.ForEach(new QuantifierMarker(program.SystemModuleManager).Mark);
  }

  // Dafny keeps copies of expressions in places that its own visitors skip, so this follows every field.
  object Visit(object thing) {
    if (thing == null || !MayLeadToExpression(thing.GetType())) {
      return thing;
    }
    if (!seen.TryAdd(thing, thing)) {
      return seen[thing];
    }
    if (thing is IList list) {
      for (var i = 0; i < list.Count; i++) {
        if (list[i] is var item && Visit(item) is var other && other != item && item is Node) {
          list[i] = other;
        }
      }
      return thing;
    }
    if (thing is IEnumerable items && thing is not Node) {
      foreach (var item in items) {
        Visit(item);
      }
      return thing;
    }
    foreach (var field in FieldsOf(thing.GetType())) {
      if (field.GetValue(thing) is var part && Visit(part) is var other && other != part && field.FieldType.IsInstanceOfType(other)) {
        field.SetValue(thing, other);
      }
    }
    if (thing is ComprehensionExpr binder) {
      DropStrayTriggers(binder);
    }
    if (thing is QuantifierExpr quantifier) {
      for (var i = 0; i < quantifier.BoundVars.Count; i++) {
        if (quantifier.BoundVars[i].Name.StartsWith(Hoisted, System.StringComparison.Ordinal)) {
          Repair(quantifier, i);
        }
      }
      // A repair copies the quantifiers inside.
      quantifier.Range = (Expression)Visit(quantifier.Range);
      quantifier.Term = (Expression)Visit(quantifier.Term);
      quantifiers.Add(quantifier);
    }
    return seen[thing] = thing is Node node ? checks.Apply(node) : thing;
  }

  static readonly System.Type[] Leaves = [typeof(IOrigin), typeof(Type), typeof(ModuleDefinition), typeof(DafnyOptions)];

  static bool MayLeadToExpression(System.Type type) =>
    type.IsArray ? MayLeadToExpression(type.GetElementType())
    : type.IsGenericType && type.GetGenericArguments().Any(MayLeadToExpression) ||
      (type.Assembly == typeof(Expression).Assembly && !type.IsEnum && !Leaves.Any(type.IsAssignableTo));

  FieldInfo[] FieldsOf(System.Type type) {
    const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    return type == null ? []
      : fields.TryGetValue(type, out var known) ? known
      : fields[type] = [.. type.GetFields(Own).Where(f => MayLeadToExpression(f.FieldType)), .. FieldsOf(type.BaseType)];
  }

  // Dafny may choose a trigger that holds a variable of a `match` inside the quantifier, and then crashes.
  static void DropStrayTriggers(ComprehensionExpr e) {
    var inner = Terms.Descendants(e, true).OfType<NestedMatchExpr>().SelectMany(match => match.Cases)
      .SelectMany(c => c.Pat.DescendantsAndSelf).OfType<IdPattern>().Select(id => id.BoundVar).ToHashSet();
    Attributes Kept(Attributes a) => a == null ? null
      : a.Name == "trigger" && a.Args.Any(term => Terms.VariablesIn(term).Overlaps(inner)) ? Kept(a.Prev)
      : Kept(a.Prev) is var rest && rest != a.Prev ? new Attributes(a.Name, a.Args, rest) : a;
    e.Attributes = Kept(e.Attributes);
  }

  static bool IsPath(Expression e) =>
    e.Resolved is IdentifierExpr or StaticReceiverExpr || (e.Resolved is MemberSelectExpr member && IsPath(member.Obj));

  // Whether Dafny draws no conclusion from its being defined.
  static bool IsPlain(Expression e) => IsPath(e) ||
    (e.Resolved is LiteralExpr or UnaryOpExpr or ConversionExpr or SeqSelectExpr or OldExpr
       or BinaryExpr { ResolvedOp: Op.Add or Op.Sub or Op.Mul or Op.Div or Op.Mod or Op.Concat }
     && e.Resolved.SubExpressions.All(IsPlain));

  // The equations head the range. Gives what is left of it, which may be nothing.
  static Expression TakeEquation(Expression range, string name, out BinaryExpr equation) {
    var (first, rest) = range is BinaryExpr { ResolvedOp: Op.And } both ? (both.E0, both.E1) : (range, null);
    equation = (BinaryExpr)first;
    if (((IdentifierExpr)equation.E0).Name == name) {
      return rest;
    }
    rest = TakeEquation(rest, name, out equation);
    return rest == null ? first : new BinaryExpr(first.Origin, Op.And, first, rest);
  }

  static void Repair(QuantifierExpr quantifier, int index) {
    var old = quantifier.BoundVars[index];
    var rest = TakeEquation(quantifier.Range, old.Name, out var equation);
    var staysHoisted = IsPlain(equation.E1) && old.Type.IsNumericBased(Type.NumericPersuasion.Int);
    if (staysHoisted && old.Type.NormalizeExpandKeepConstraints() is IntType) {
      return;
    }
    var wide = new BoundVar(old.Origin, "_w#" + old.Name[Hoisted.Length..], old.Type.NormalizeToAncestorType());
    var use = new IdentifierExpr(old.Origin, wide.Name) { Var = wide, Type = old.Type };
    Substituter Putting(Expression e) => new(null, new() { [((IdentifierExpr)equation.E0).Var] = e }, []);

    var body = Putting(staysHoisted ? use : equation.E1);
    var range = staysHoisted ? quantifier.Range : rest;
    quantifier.BoundVars = [.. quantifier.BoundVars[..index], wide, .. quantifier.BoundVars[(index + 1)..]];
    quantifier.Range = range == null ? null : body.Substitute(range);
    quantifier.Term = body.Substitute(quantifier.Term);
    quantifier.Attributes = Putting(use).SubstAttributes(quantifier.Attributes);
  }
}
