// A node is a point, and is labelled with the call or the loop that it stands at. An edge is a step: one way
// through a point's tree, labelled with its guards and assignments in order.
#include "cli/graph.h"

#include <stdio.h>
#include <string.h>

#include "specification/files.h"
#include "support/report.h"

enum { LONGEST_LABEL = 60 }; // characters

typedef struct {
  const Machine *machine;
  size_t number; // the machine's, which keeps its nodes' names apart
  const Point *from;
  bool has_return;
} Drawing;

// On one line, shortened, and with nothing in it that DOT would act on.
static const char *label_text(const char *text) {
  Buffer label = {0};
  size_t characters = 0;
  for (; *text; text++) {
    if ((*text & 0xC0) != 0x80 && characters++ == LONGEST_LABEL)
      return text_format("%s...", label.data);
    if (*text == '\n')
      text += strspn(text, " \t\n") - 1;
    if (*text == '"' || *text == '\\')
      buffer_add(&label, "\\");
    if (*text == '&')
      buffer_add(&label, "&amp;");
    else
      buffer_add_bytes(&label, (unsigned char)*text < ' ' ? " " : text, 1);
  }
  return buffer_text(&label);
}

static const char *source_label(Span span) {
  const char *text = span_text(span);
  return label_text(text_starts_with(text, "do ") ? text + strlen("do ") : text);
}

// ---- Edges

// The counter of an `ordered for` has no source text of its own.
static const char *guard_text(const Drawing *drawing, const Node *test, bool holds) {
  EACH (Loop, loop, drawing->machine->loops) {
    const Stmt *stmt = loop->stmt;
    if (stmt->kind == STMT_ORDERED_FOR && loop->condition == test->expr)
      return label_text(text_format("%s %s", holds ? "next" : "no more", stmt->var->name));
  }
  const Expr *condition = test->expr;
  bool is_added_negation = condition->kind == EXPR_UNARY && condition->op == OP_NOT;
  const char *text = source_label(is_added_negation ? condition->operands.items[0]->span : condition->span);
  return holds != is_added_negation ? text : text_format("not (%s)", text);
}

// An assignment that only takes a call's answer, or serves a loop, is not shown.
static const char *assignment_text(const Drawing *drawing, const Node *node) {
  const Var *target = node->targets.items[0];
  const Point *from = drawing->from;
  if (target->kind == VAR_HIDDEN || target->kind == VAR_STEPPED ||
      (from->cause && node->span.start == from->span.start))
    return "";
  if (target->kind == VAR_RELATIONAL ||
      (target->kind == VAR_RESULT && !text_starts_with(span_text(node->span), "do ")))
    return node->choice ? text_format("choose %s\\l", label_text(target->name))
                        : text_format("%s = %s\\l", label_text(target->name),
                                      source_label(node->values.items[0]->span));
  return text_format("%s\\l", source_label(node->span));
}

static void draw_steps(Drawing *drawing, const Node *node, const char *label) {
  for (; node->kind == NODE_ASSIGN || node->kind == NODE_CLAIM; node = node->next.items[0])
    if (node->kind == NODE_ASSIGN)
      label = text_format("%s%s", label, assignment_text(drawing, node));
  for (size_t i = 0; i < node->next.count; i++) {
    const char *guard = node->kind == NODE_IF ? guard_text(drawing, node, i == 0)
                                              : text_format("%s is %s", source_label(node->expr->span),
                                                            source_label(node->patterns.items[i]->span));
    draw_steps(drawing, node->next.items[i], text_format("%s[%s]\\l", label, guard));
  }
  if (node->next.count)
    return;
  drawing->has_return |= node->kind == NODE_RETURN;
  (void)printf("    p%zu_%zu -> p%zu_%s [label=\"%s\"]\n", drawing->number, drawing->from->number,
               drawing->number,
               node->kind == NODE_RETURN ? "return" : text_format("%zu", node->point->number), label);
}

// ---- Nodes

static void draw_point(const Drawing *drawing, const Point *point) {
  const char *label = text_format("%zu: %s", span_line(point->span), source_label(point->span));
  const char *look = !point->number ? "label=start, shape=circle"
                     : point->cause
                         ? text_format("label=\"%s\", shape=box, style=filled, fillcolor=\"#e4ecf7\"", label)
                     : is_loop_head(point) ? text_format("label=\"%s\", shape=box, style=rounded", label)
                                           : "shape=point, width=0.12";
  (void)printf("    p%zu_%zu [%s]\n", drawing->number, point->number, look);
}

static void draw_machine(const Machine *machine, size_t number) {
  Drawing drawing = {.machine = machine, .number = number};
  (void)printf("  subgraph cluster_%zu {\n    label=\"proc %s\"\n", number, label_text(machine->proc->name));
  EACH (Point, point, machine->points)
    draw_point(&drawing, point);
  EACH (Point, point, machine->points) {
    drawing.from = point;
    if (point->body)
      draw_steps(&drawing, point->body, "");
  }
  if (drawing.has_return)
    (void)printf("    p%zu_return [label=return, shape=doublecircle]\n", number);
  (void)puts("  }");
}

Status report_graph(const Proof *proof, const char *name) {
  MachineList chosen = {0};
  Strings names = {0};
  EACH (Machine, machine, proof->spec.machines) {
    PUSH(names, machine->proc->name);
    if (!name || text_equal(name, machine->proc->name))
      PUSH(chosen, machine);
  }
  if (!chosen.count) {
    report_error("%s", names.count ? text_format("there is no proc `%s`; the procs are %s", name,
                                                 text_join(names, ", "))
                                   : "this program has no procs, so there is no step machine to draw");
    return STATUS_USAGE;
  }
  (void)puts("digraph {\n"
             "  graph [fontname=monospace, color=gray]\n"
             "  node [fontname=monospace, fontsize=11]\n"
             "  edge [fontname=monospace, fontsize=10]");
  for (size_t i = 0; i < chosen.count; i++)
    draw_machine(chosen.items[i], i);
  (void)puts("}");
  return STATUS_SUCCESS;
}
