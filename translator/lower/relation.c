#include "lower/relation.h"

#include "lower/definition.h"
#include "lower/names.h"
#include "lower/walk.h"
#include "support/pool.h"
#include "support/text.h"

// Each conditional on the way to a call copies the rest of its comparison.
enum { MOST_BRANCHES = 256 };

static const char *without_synonyms(const char *type) {
  return text_replace(text_replace(type, "Prelude.bytes", "seq<Prelude.byte>"), "string", "seq<char>");
}

bool has_narrow_type(const Var *var) {
  return !text_equal(without_synonyms(var->inferred->text), without_synonyms(var->inferred->base));
}

bool has_narrow_parameter(const Decl *decl) {
  EACH (Var, parameter, decl->parameters)
    if (has_narrow_type(parameter))
      return true;
  return false;
}

bool is_inductive(const Decl *decl) {
  EACH (Decl, member, decl->group->members)
    if (member->kind == DECL_FUNC || member->ensures.count || member->is_total)
      return decl->group->is_recursive;
  return false;
}

bool rel_has_link(const Decl *rel) {
  return rel->ensures.count || is_inductive(rel);
}

// ---- Formulas

// The type is written out, as an offer of a `nat` would not be taken for one of an `int`.
static Expr *offer_as(const Inferred *type, Expr *value) {
  return make_support_call(type ? text_format("some<%s>", type->base) : "some", value);
}

Expr *offer_of(Var *var) {
  return offer_as(var->inferred, make_name(var, var->span));
}

// A call of the predicate whose name is the callee's and `suffix`.
static Expr *call_beside(const Program *program, const Expr *callee, const char *suffix, ExprList arguments) {
  Expr *name =
      make_dafny_name(text_format("%s%s", name_of_symbol(program, callee->symbol), suffix), callee->span);
  name->type_arguments = callee->type_arguments;
  return make_call(name, arguments);
}

Expr *requirement(const Program *program, const Expr *callee, ExprList arguments, bool fits_types) {
  const Decl *decl = named_routine(callee);
  fits_types = fits_types && has_narrow_parameter(decl);
  if (!fits_types && !decl->requires.count)
    return NULL;
  return call_beside(program, callee, fits_types ? "'accepts" : "_pre", arguments);
}

static Expr *relates(const Expr *asked, Expr *output) {
  Expr *call = make_call(asked->operands.items[0],
                         (ExprList){asked->operands.items + 1, asked->operands.count - 1, 0});
  PUSH(call->operands, output);
  call->span = asked->span;
  call->is_guarded = asked->is_guarded;
  return call;
}

static Var *output_of(const Expr *callee, const char *name) {
  const Decl *rel = named_routine(callee);
  Var *output =
      MAKE(Var, .kind = VAR_BOUND, .name = rel->result->name, .dafny_name = name, .span = callee->span);
  if (!rel->type_parameters.count) {
    output->type = rel->result->type;
    output->inferred = rel->result->inferred;
  }
  return output;
}

static Expr *for_some(Var *var, Expr *body) {
  return make_quantifier(EXPR_EXISTS, (VarList){&var, 1, 0}, make_and(offer_of(var), body));
}

// `formula`, once Dafny has checked that `value` is defined.
static Expr *after_checking(Expr *value, Expr *formula) {
  return make_let(MAKE(Var, .kind = VAR_BOUND, .name = "checked", .dafny_name = "checked'input"), value,
                  formula);
}

Expr *domain_formula(const Program *program, const Expr *test, bool checks_input) {
  Expr *input = test->operands.items[0], *callee = test->operands.items[1];
  const Decl *decl = named_routine(callee);
  size_t count = decl->parameters.count;
  ExprList arguments = {0};
  for (size_t i = 0; i < count; i++)
    PUSH(arguments, count == 1                  ? input
                    : input->kind == EXPR_TUPLE ? input->operands.items[i]
                                                : make_field(input, text_format("%zu", i)));
  Expr *formula = requirement(program, callee, arguments, true);
  if (decl->kind == DECL_REL && !decl->is_total) {
    Var *output = output_of(callee, "output'");
    formula = make_and(
        formula, for_some(output, relates(make_call(callee, arguments), make_name(output, test->span))));
  }
  if (checks_input && !count)
    return after_checking(input, formula ? formula : make_bool(true, test->span));
  if (checks_input && !formula)
    return after_checking(call_beside(program, callee, "_pre", arguments), make_bool(true, test->span));
  return formula ? formula : make_bool(true, test->span);
}

// ---- Moving calls out of a comparison

typedef struct {
  const Program *program;
  Diagnostics *diagnostics;
  size_t names, branches;
} Speller;

static bool binds_apart(const Expr *expr) {
  return expr->vars.count || expr->kind == EXPR_LAMBDA || expr->kind == EXPR_OLD;
}

static bool is_branching(const Expr *expr) {
  return expr->kind == EXPR_IF || expr->kind == EXPR_MATCH || is_binary(expr, OP_AND) ||
         is_binary(expr, OP_OR) || is_binary(expr, OP_IMPLIES);
}

// The operands from this one on are evaluated only sometimes, or under names that the expression binds.
static size_t first_lazy_operand(const Expr *expr) {
  if (expr->kind == EXPR_LET)
    return expr->operands.count - 1;
  return is_branching(expr) ? 1 : expr->operands.count;
}

// The first call to be moved, or the branching expression that stands in its way. NULL if there is none.
static Expr *next_to_move(Expr *expr) {
  if (!expr || binds_apart(expr))
    return NULL;
  for (size_t i = 0; i < expr->operands.count; i++) {
    Expr *inner = next_to_move(expr->operands.items[i]);
    if (inner)
      return i < first_lazy_operand(expr) ? inner : expr;
  }
  return expr->is_backward || is_rel_call(expr) ? expr : NULL;
}

// With `part`, as next_to_move found it, replaced. What is not on the way to it is shared.
static Expr *replaced(Expr *whole, const Expr *part, Expr *with) {
  if (whole == part)
    return with;
  for (size_t i = 0; whole && i < whole->operands.count; i++) {
    Expr *operand = replaced(whole->operands.items[i], part, with);
    if (operand == whole->operands.items[i])
      continue;
    Expr *copy = pool_copy(whole, sizeof *whole);
    copy->meaning = NULL;
    copy->operands.items = pool_copy(whole->operands.items, whole->operands.count * sizeof(Expr *));
    copy->operands.capacity = copy->operands.count;
    copy->operands.items[i] = operand;
    return copy;
  }
  return whole;
}

static Expr *as_conditional(Expr *expr) {
  if (expr->kind != EXPR_BINARY)
    return expr;
  Expr *left = expr->operands.items[0], *right = expr->operands.items[1];
  Expr *settled = make_bool(expr->op != OP_AND, expr->span);
  if (expr->op == OP_OR)
    return make_expr(EXPR_IF, expr->span, left, settled, right);
  return make_expr(EXPR_IF, expr->span, left, right, settled);
}

static Expr *spelled_out(Speller *speller, Expr *formula, bool keeps_formula);

static Expr *around_branches(Speller *speller, Expr *formula, Expr *branching, bool keeps_formula) {
  const Expr *conditional = as_conditional(branching);
  Expr *lifted =
      MAKE(Expr, .kind = conditional->kind, .span = formula->span, .patterns = conditional->patterns);
  // The rest of the comparison moves under these names, so they must hide none of its own.
  VarList bound = {0};
  EACH (Pattern, pattern, conditional->patterns)
    pattern_vars(pattern, &bound);
  if (speller->diagnostics)
    EACH (Var, var, bound)
      var->dafny_name = text_format("%s'l%zu", var->dafny_name, ++speller->names);
  for (size_t i = 0; i < conditional->operands.count; i++) {
    Expr *operand = conditional->operands.items[i];
    if (i >= first_lazy_operand(conditional) && ++speller->branches <= MOST_BRANCHES)
      operand = spelled_out(speller, replaced(formula, branching, operand), keeps_formula);
    PUSH(lifted->operands, operand);
  }
  return lifted;
}

static Expr *around_rel_call(Speller *speller, Expr *formula, Expr *call) {
  Expr *callee = call->operands.items[0], *equal = NULL;
  for (size_t side = 0; is_binary(formula, OP_EQUAL) && side < 2; side++)
    if (formula->operands.items[side] == call && !next_to_move(formula->operands.items[1 - side]))
      equal = formula->operands.items[1 - side];
  // If that might not have the output's type, it is only a witness.
  if (equal && !has_narrow_type(named_routine(callee)->result))
    return relates(call, equal);
  Var *output = output_of(callee, text_format("output'%zu", ++speller->names));
  Expr *name = make_name(output, call->span);
  name->inferred = call->inferred;
  Expr *rest = spelled_out(speller, replaced(formula, call, name), true);
  Expr *some = for_some(output, make_and(relates(call, name), rest));
  return equal ? make_binary(OP_IMPLIES, offer_as(output->inferred, equal), some) : some;
}

// Without `keeps_formula`, gives only the guards of a value's backward calls.
static Expr *spelled_out(Speller *speller, Expr *formula, bool keeps_formula) {
  Expr *next = next_to_move(formula);
  if (!next)
    return keeps_formula ? formula : make_bool(true, formula->span);
  if (next->kind != EXPR_CALL)
    return around_branches(speller, formula, next, keeps_formula);
  ExprList arguments = {next->operands.items + 1, next->operands.count - 1, 0};
  if (!next->is_backward)
    return around_rel_call(speller, formula, next);
  Expr *guarded = pool_copy(next, sizeof *next);
  guarded->is_backward = false;
  guarded->is_guarded = true;
  guarded->meaning = NULL;
  return make_and(requirement(speller->program, next->operands.items[0], arguments, true),
                  spelled_out(speller, replaced(formula, next, guarded), keeps_formula));
}

// The value is part of a formula that has been spelled out, so its names are apart and its size is checked.
Expr *backward_guards(const Program *program, Expr *value) {
  return next_to_move(value) ? spelled_out(&(Speller){.program = program}, value, false) : NULL;
}

// ---- Which calls are backward

typedef struct {
  Speller speller;
  StmtList lines;   // the constraints of the blocks around the place in hand
  VarList unknowns; // the result, and the names that those blocks bind
  VarList tainted;  // bound to parts of something that does not follow from the inputs
} Marker;

static bool follows_from_inputs(const Marker *marker, Expr *expr) {
  VarList named = expr_vars(expr);
  EACH (Var, var, named) {
    if (HAS(marker->tainted, var))
      return false;
    if (!HAS(marker->unknowns, var))
      continue;
    DefinitionList definitions = define(var, marker->lines, marker->unknowns);
    if (!definitions.count || !definitions_are_complete(definitions) ||
        names_any_of(definitions_as_expr(definitions), marker->tainted))
      return false;
  }
  return !expr_has(expr, is_rel_call);
}

static void taint_unless_known(Marker *marker, Expr *source, PatternList patterns) {
  if (patterns.count && !follows_from_inputs(marker, source))
    EACH (Pattern, pattern, patterns)
      pattern_vars(pattern, &marker->tainted);
}

static bool is_condition(const Expr *expr, size_t operand) {
  if (expr->kind == EXPR_IF || expr->kind == EXPR_MATCH || expr->kind == EXPR_FORALL ||
      is_binary(expr, OP_IMPLIES))
    return operand == 0;
  return is_binary(expr, OP_IFF) || (expr->kind == EXPR_UNARY && expr->op == OP_NOT);
}

static bool leaves_choice(const Expr *expr) {
  if (!expr || expr->kind == EXPR_EXISTS)
    return false;
  EACH (const Expr, operand, expr->operands)
    if (leaves_choice(operand))
      return true;
  return is_rel_call(expr);
}

static void mark_formula(Marker *marker, Expr *formula, bool may_guard);

static void mark_term(Marker *marker, Expr *term, bool may_guard) {
  if (!term)
    return;
  if (term->kind == EXPR_FORALL || term->kind == EXPR_EXISTS) {
    if (term->kind == EXPR_FORALL && leaves_choice(term))
      diag_note(diag_error(marker->speller.diagnostics, DIAG_RULE, term->span,
                           "a rel cannot be called in a `forall` that is used as a value: any output that "
                           "suits could be picked"),
                NOWHERE, "say which is meant, as in `exists y :: y = q(x) && ...`");
    mark_formula(marker, term, false);
    return;
  }
  for (size_t i = 0; i < term->operands.count; i++) {
    if (i < first_lazy_operand(term))
      taint_unless_known(marker, term->operands.items[i], term->patterns);
    mark_term(marker, term->operands.items[i], may_guard && !is_condition(term, i) && !binds_apart(term));
  }
  Decl *callee = called_routine(term);
  if (may_guard && callee && (callee->requires.count || has_narrow_parameter(callee)))
    for (size_t i = 1; i < term->operands.count; i++)
      term->is_backward = term->is_backward || !follows_from_inputs(marker, term->operands.items[i]);
  if (callee && term->is_backward)
    callee->has_input_test = true;
}

static bool is_connective(const Expr *expr) {
  return expr->kind == EXPR_FORALL || expr->kind == EXPR_EXISTS || is_branching(expr);
}

static void mark_formula(Marker *marker, Expr *formula, bool may_guard) {
  if (!formula)
    return;
  if (is_connective(formula)) {
    taint_unless_known(marker, formula->operands.items[0], formula->patterns);
    for (size_t i = 0; i < formula->operands.count; i++) {
      if (is_condition(formula, i))
        mark_term(marker, formula->operands.items[i], false);
      else
        mark_formula(marker, formula->operands.items[i], may_guard);
    }
    return;
  }
  mark_term(marker, formula, may_guard);
  marker->speller.branches = 0;
  if (next_to_move(formula))
    formula->meaning = spelled_out(&marker->speller, formula, true);
  if (marker->speller.branches > MOST_BRANCHES)
    diag_note(diag_error(marker->speller.diagnostics, DIAG_RULE, formula->span,
                         "too many of this constraint's conditionals hold a rel or a backward call"),
              NOWHERE, "give some of them a name and a line of their own");
}

static void mark_clauses(Marker *marker, ExprList clauses) {
  EACH (Expr, clause, clauses)
    mark_formula(marker, clause, false);
}

static void mark_block(Marker *marker, const Block *block);

static void mark_line(Marker *marker, Stmt *line) {
  if (line->kind == STMT_CONSTRAINT) {
    mark_formula(marker, line->expr, true);
  } else if (line->is_constraint) {
    mark_term(marker, line->expr, false);
    mark_term(marker, line->limit, false);
    taint_unless_known(marker, line->expr, line->patterns);
    if (line->var && !(follows_from_inputs(marker, line->expr) && follows_from_inputs(marker, line->limit)))
      PUSH(marker->tainted, line->var);
  }
  mark_clauses(marker, line->invariants);
  EACH (Block, block, line->blocks)
    mark_block(marker, block);
}

static void mark_block(Marker *marker, const Block *block) {
  if (!block)
    return;
  size_t line_count = marker->lines.count;
  EACH (Stmt, line, block->lines)
    if (line->is_constraint)
      PUSH(marker->lines, line);
  EACH (Var, var, block->relationals)
    PUSH(marker->unknowns, var);
  EACH (Stmt, line, block->lines)
    mark_line(marker, line);
  marker->lines.count = line_count;
}

static void note_test(Expr *expr, void *context) {
  (void)context;
  if (expr->kind == EXPR_IN_RANGE)
    named_routine(expr->operands.items[1])->has_range_test = true;
  if (expr->kind == EXPR_IN_DOMAIN)
    named_routine(expr->operands.items[1])->has_input_test = true;
}

void spell_out_relations(const Program *program, Decl *decl, Diagnostics *diagnostics) {
  Marker marker = {.speller = {program, diagnostics}};
  walk_decl(decl, (Visitor){.expr = note_test});
  mark_clauses(&marker, decl->requires);
  mark_clauses(&marker, decl->ensures);
  if (decl->kind == DECL_INVARIANT)
    mark_formula(&marker, decl->value, false);
  if (decl->result && !decl->result->is_assigned)
    PUSH(marker.unknowns, decl->result);
  mark_block(&marker, decl->body);
}
