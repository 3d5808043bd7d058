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

// A module cannot see out, so no circle passes through one.
static void add_trusted(Graph *graph, const Source *file) {
  Outline outline = dafny_outline(file);
  EACH (OutlineDecl, decl, outline.decls) {
    if (decl->kind == OUTLINE_MODULE)
      continue;
    const char *text = decl->kind == OUTLINE_TYPE ? span_text(decl->span) : "";
    Vertex *vertex = MAKE(Vertex, .name = decl->name, .words = decl->mentions,
                          .is_constrained = !decl->constructors.count && strchr(text, '|'));
    PUSH(graph->vertices, vertex);
    add_name(graph, decl->name, vertex);
    EACH (OutlineConstructor, constructor, decl->constructors)
      add_name(graph, constructor->name, vertex);
  }
}

static void add_piece(Graph *graph, Piece *piece) {
  Vertex *vertex = MAKE(Vertex, .name = piece->name, .piece = piece);
  PUSH(graph->vertices, vertex);
  for (size_t at = piece->first; at < piece->end; at++) {
    const char *word = lexeme_text(piece->lexemes, at);
    vertex->is_constrained |= piece->kind == PIECE_TYPE && text_equal(word, "|");
    if (lexeme_is_word(piece->lexemes, at)) {
      PUSH(vertex->words, word);
      if (text_ends_with(word, "?"))
        PUSH(vertex->words, text_slice(word, strlen(word) - 1));
    }
  }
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

PieceList refuse_circles(PieceList pieces, SourceList trusted, Diagnostics *diagnostics) {
  Graph graph = {0};
  EACH (const Source, file, trusted)
    add_trusted(&graph, file);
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
          diag_error(diagnostics, vertex->piece->span,
                     "`%s` is not allowed in a solution: it uses the type `%s`, whose constraint rests on it",
                     vertex->name, type->name),
          NOWHERE, "such a circle can prove false; use the type's base type here and in what this calls");
    }
  }
  return refused;
}
