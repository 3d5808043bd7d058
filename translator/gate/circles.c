#include "gate/circles.h"

#include <string.h>

#include "dafny/outline.h"
#include "support/pool.h"
#include "support/table.h"

typedef struct Vertex Vertex;
typedef LIST_OF(Vertex) VertexList;

enum { USES, USERS };

struct Vertex {
  const char *name;
  Piece *piece; // NULL if it is trusted
  bool is_constrained;
  Strings words;
  VertexList edges[2];
  const Vertex *reached_from[2]; // the type whose search last came here, in each direction
};

typedef struct {
  VertexList vertices;
  Table by_name; // to a VertexList, as constructors may share a name
} Graph;

static void add_name(Graph *graph, const char *name, Vertex *vertex) {
  VertexList *namesakes = table_get(&graph->by_name, name);
  if (!namesakes)
    table_set(&graph->by_name, name, namesakes = NEW(VertexList));
  PUSH(*namesakes, vertex);
}

// Whether the word is a field, a parameter's label or a variable that is being declared, as `size` is in
// `box.size`, `Box(size: int)` and `box.(size := 0)`. Whatever a value's members use, its type uses.
static bool is_label(Lexemes lexemes, size_t at, bool is_in_parentheses) {
  if (lexeme_is(lexemes, at - 1, "."))
    return !lexeme_is(lexemes, at - 2, "_default");
  return is_in_parentheses && lexeme_is_among(lexemes, at - 1, " ( , ghost ") &&
         lexeme_is_among(lexemes, at + 1, " : := ");
}

static void add_words(Vertex *vertex, Lexemes lexemes, size_t first, size_t end, bool is_in_parentheses) {
  for (size_t at = first; at < end; at = lexeme_skip(lexemes, at)) {
    if (lexemes.items[at]->partner > at) {
      add_words(vertex, lexemes, at + 1, lexemes.items[at]->partner, lexeme_is(lexemes, at, "("));
    } else if (lexeme_is_word(lexemes, at) && !is_label(lexemes, at, is_in_parentheses)) {
      PUSH(vertex->words, lexeme_text(lexemes, at));
      PUSH(vertex->words, lexeme_name(lexemes, at));
    }
  }
}

// The lowering keeps its variables apart from every declaration, but an included file knows nothing of those.
static void drop_own_variables(Vertex *vertex, const OutlineDecl *decl) {
  Table own = {0};
  for (size_t at = decl->first; at < decl->end; at++)
    if (lexeme_is(decl->lexemes, at + 1, ":") ||
        lexeme_is_among(decl->lexemes, at - 1, " var forall exists "))
      table_set(&own, lexeme_text(decl->lexemes, at), vertex);
  for (size_t i = 0; i < vertex->words.count; i++)
    if (table_get(&own, vertex->words.items[i]))
      vertex->words.items[i] = "";
}

// A module cannot see out, so no circle passes through one.
static void add_trusted(Graph *graph, const Source *file, bool is_ambient) {
  Outline outline = dafny_outline(file);
  EACH (OutlineDecl, decl, outline.decls) {
    if (decl->kind == OUTLINE_MODULE)
      continue;
    const char *text = decl->kind == OUTLINE_TYPE ? span_text(decl->span) : "";
    Vertex *vertex =
        MAKE(Vertex, .name = decl->name, .is_constrained = !decl->constructors.count && strchr(text, '|'));
    add_words(vertex, decl->lexemes, decl->first, decl->end, false);
    if (is_ambient)
      drop_own_variables(vertex, decl);
    PUSH(graph->vertices, vertex);
    add_name(graph, decl->name, vertex);
    EACH (OutlineConstructor, constructor, decl->constructors)
      add_name(graph, constructor->name, vertex);
  }
}

static void add_piece(Graph *graph, Piece *piece) {
  Vertex *vertex = MAKE(Vertex, .name = piece->name, .piece = piece);
  PUSH(graph->vertices, vertex);
  add_words(vertex, piece->lexemes, piece->first, piece->end, false);
  vertex->is_constrained =
      piece->kind == PIECE_TYPE && piece_find(piece, piece->first, piece->end, " | ") < piece->end;
  Lexemes names = piece_declared_names(piece);
  EACH (Lexeme, name, names)
    add_name(graph, name->text, vertex);
}

static void add_edges(const Graph *graph, Vertex *user) {
  EACH (const char, word, user->words) {
    const VertexList *namesakes = table_get(&graph->by_name, word);
    for (size_t i = 0; namesakes && i < namesakes->count; i++) {
      Vertex *used = namesakes->items[i];
      if (used != user && !(used->edges[USERS].count && LAST(used->edges[USERS]) == user)) {
        PUSH(user->edges[USES], used);
        PUSH(used->edges[USERS], user);
      }
    }
  }
}

// What `type` reaches by one edge or more.
static VertexList reach(Vertex *type, size_t direction) {
  VertexList reached = {0};
  for (size_t i = 0; i <= reached.count; i++) {
    EACH (Vertex, next, (i ? reached.items[i - 1] : type)->edges[direction]) {
      if (next->reached_from[direction] != type)
        PUSH(reached, next);
      next->reached_from[direction] = type;
    }
  }
  return reached;
}

PieceList refuse_circles(PieceList pieces, SourceList generated, SourceList ambient,
                         Diagnostics *diagnostics) {
  Graph graph = {0};
  EACH (const Source, file, generated)
    add_trusted(&graph, file, false);
  EACH (const Source, file, ambient)
    add_trusted(&graph, file, true);
  EACH (Piece, piece, pieces)
    add_piece(&graph, piece);
  EACH (Vertex, vertex, graph.vertices)
    add_edges(&graph, vertex);
  PieceList refused = {0};
  EACH (Vertex, type, graph.vertices) {
    if (!type->is_constrained || !reach(type, USERS).count)
      continue;
    VertexList used = reach(type, USES);
    EACH (Vertex, vertex, used) {
      if (!vertex->piece || vertex->reached_from[USERS] != type || HAS(refused, vertex->piece))
        continue;
      PUSH(refused, vertex->piece);
      diag_note(
          diag_error(diagnostics, DIAG_GATE, vertex->piece->span,
                     "`%s` is not allowed in a solution: it uses the type `%s`, whose constraint rests on it",
                     vertex->name, type->name),
          NOWHERE, "such a circle can prove false; use the type's base type here and in what this calls");
    }
  }
  return refused;
}
