#include "lower/hoisting.h"

#include "lower/walk.h"

typedef struct {
  VarList quantified, matched;
  bool is_at_risk;
} Search;

static void note_patterns(Search *search, PatternList patterns) {
  EACH (Pattern, pattern, patterns)
    pattern_vars(pattern, &search->matched);
}

static void note_stmt(Stmt *stmt, void *search) {
  note_patterns(search, stmt->patterns);
}

static void note_expr(Expr *expr, void *context) {
  Search *search = context;
  if (expr->kind == EXPR_MATCH)
    note_patterns(search, expr->patterns);
  if (search->matched.count && (expr->kind == EXPR_INDEX || expr->kind == EXPR_CALL))
    EACH (Expr, operand, expr->operands)
      search->is_at_risk |= operand->kind == EXPR_BINARY && names_any_of(operand, search->quantified) &&
                            names_any_of(operand, search->matched);
}

const char *hoisting_attribute(VarList vars, StmtList lines) {
  Search search = {.quantified = vars};
  EACH (Stmt, line, lines)
    walk_stmt(line, (Visitor){note_expr, note_stmt, &search});
  return search.is_at_risk ? " {:matchinglooprewrite false}" : "";
}
