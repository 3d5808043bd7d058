// A Dafny plugin that writes out the types that Dafny inferred in the first file on its command line: those
// of variables, and of parenthesised expressions. djinnc loads it only to resolve, never to verify.
//
// Each line of the file types.tsv has four fields: the offset of the variable's name or of the opening
// parenthesis, 1 for an integer type and else 0, the type, and the type without synonyms or subset types.
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using Microsoft.Dafny;
using Type = Microsoft.Dafny.Type;

public class TypeExporter(ErrorReporter reporter) : Microsoft.Dafny.Plugins.Rewriter(reporter) {
  public override void PostResolve(Program program) {
    var file = program.Options.CliRootSourceUris[0];
    var offsets = new HashSet<int>();
    var lines = new StringBuilder();
    void Export(Token token, Type type) {
      if (token?.Uri == file && IsKnown(type) && offsets.Add(token.pos)) {
        var isInteger = type.IsNumericBased(Type.NumericPersuasion.Int) ? "1" : "0";
        lines.Append(token.pos).Append('\t').Append(isInteger).Append('\t');
        lines.Append(Text(type, false)).Append('\t').Append(Text(type, true)).Append('\n');
      }
    }
    foreach (var node in NodesIn(program, file)) {
      switch (node) {
        // Dafny's rewriters add variables of their own at the positions of other things.
        case IVariable variable when variable.DisplayName == node.Origin.Center?.val:
          Export(node.Origin.Center, variable.Type);
          break;
        case ParensExpression parens when parens.WasResolved():
          Export(parens.StartToken, parens.Type);
          break;
        // The parser takes any parentheses around a tuple for the tuple's own.
        case DatatypeValue { Ctor.EnclosingDatatype: TupleTypeDecl } tuple when tuple.WasResolved():
          var first = tuple.Arguments.FirstOrDefault()?.StartToken;
          for (var token = tuple.StartToken; token?.val == "(" && token != first; token = token.Next) {
            Export(token, tuple.Type);
          }
          break;
      }
    }
    File.WriteAllText("types.tsv", lines.ToString());
  }

  // No one of Dafny's lists of children is complete, so this follows them all, the resolved ones first.
  static List<INode> NodesIn(Program program, System.Uri file) {
    var nodes = new List<INode>();
    var seen = new HashSet<INode>(ReferenceEqualityComparer.Instance);
    void Add(IEnumerable<INode> children) {
      foreach (var child in children) {
        if (child != null && child is not Type && child is not ModuleDecl && seen.Add(child)) {
          nodes.Add(child);
        }
      }
    }
    foreach (var declaration in program.Modules().SelectMany(module => module.TopLevelDecls)) {
      if (declaration is DefaultClassDecl topLevel) {
        Add(topLevel.Members.Where(member => member.Origin.Uri == file));
      } else if (declaration.Origin.Uri == file) {
        Add([declaration]);
      }
    }
    for (int resolved = 0, parsed = 0; parsed < nodes.Count;) {
      if (resolved < nodes.Count) {
        var node = nodes[resolved++];
        Add(node.Children);
        Add(OtherChildren(node));
      } else {
        Add(nodes[parsed++].PreResolveChildren);
      }
    }
    return nodes;
  }

  static IEnumerable<INode> OtherChildren(INode node) => node switch {
    IBoundVarsBearingExpression binder and Expression expression =>
      [.. binder.AllBoundVars, .. expression.SubExpressions],
    Expression expression => expression.SubExpressions,
    ForLoopStmt loop => [loop.LoopIndex, .. loop.SubExpressions],
    ForallStmt forall => [.. forall.BoundVars, .. forall.SubExpressions],
    Statement statement => [.. statement.SubExpressions, .. statement.SubStatements],
    IdPattern pattern => [pattern.BoundVar],
    RedirectingTypeDecl type => [type.Var, type.Constraint, type.Witness],
    _ => [],
  };

  static bool IsKnown(Type type) => type?.Normalize() switch {
    null or TypeProxy or UserDefinedType { ResolvedClass: null } => false,
    var known => known.TypeArgs.All(IsKnown),
  };

  // Dafny defines `->` as a subset of `~>`, and a class as a subset of its nullable form. Those stay.
  static Type Expanded(Type type) {
    type = type.NormalizeExpandKeepConstraints();
    return type is UserDefinedType { ResolvedClass: SubsetTypeDecl subset and not NonNullTypeDecl } &&
           ArrowOf(subset) == null
      ? Expanded(subset.RhsWithArgument(type.TypeArgs))
      : type;
  }

  static string ArrowOf(TopLevelDecl declaration) =>
    ArrowType.IsTotalArrowTypeName(declaration.Name) ? "->" :
    ArrowType.IsPartialArrowTypeName(declaration.Name) ? "-->" :
    declaration is ArrowTypeDecl ? "~>" : null;

  static string Text(Type type, bool expand) {
    type = expand ? Expanded(type) : type.Normalize();
    var arguments = type.TypeArgs.ConvertAll(argument => Text(argument, expand));
    var joined = string.Join(", ", arguments);
    var suffix = arguments.Count > 0 ? "<" + joined + ">" : "";
    if (type is CollectionType collection) {
      return collection.CollectionTypeName + suffix;
    }
    if (type is not UserDefinedType { ResolvedClass: var declaration }) {
      return type.ToString();
    }
    if (declaration is TupleTypeDecl tuple) {
      var fields = arguments.Select((text, i) => tuple.ArgumentGhostness[i] ? "ghost " + text : text);
      return "(" + string.Join(", ", fields) + ")";
    }
    if (ArrowOf(declaration) is { } arrow) {
      return "(" + string.Join(", ", arguments.SkipLast(1)) + ") " + arrow + " " + arguments[^1];
    }
    var module = declaration is TypeParameter ? null : declaration.EnclosingModuleDefinition;
    var isBare = module == null || module.IsDefaultModule || module.Name == "_System";
    return (isBare ? "" : module.FullDafnyName + ".") + declaration.Name + suffix;
  }
}
