#include "check/flow.h"

#include "check/effects.h"

// A set of the ways in which a line or block may be left.
typedef unsigned Exits;
enum { GOES_ON = 1U, BREAKS = 2U, CONTINUES = 4U, RETURNS = 8U };

static Exits block_exits(const Block *block, Diagnostics *diagnostics);

static bool call_may_return(const Symbol *callee) {
  if (!callee)
    return true;
  return !(callee->effect ? callee->effect->never_returns : callee->decl->never_returns);
}

static Exits loop_exits(const Stmt *loop, Exits body) {
  bool is_endless =
      loop->kind == STMT_WHILE && loop->expr->kind == EXPR_BOOL && text_equal(loop->expr->name, "true");
  return (body & RETURNS) | (!is_endless || (body & BREAKS) ? GOES_ON : 0);
}

static Exits line_exits(const Stmt *line, Diagnostics *diagnostics) {
  Exits inner = 0;
  EACH (Block, block, line->blocks)
    inner |= block_exits(block, diagnostics);
  switch (line->kind) {
  case STMT_IF:
    return line->blocks.count == 2 ? inner : inner | GOES_ON;
  case STMT_MATCH: // that some case applies is proved
  case STMT_THEN:
    return inner;
  case STMT_WHILE:
  case STMT_ORDERED_FOR:
    return loop_exits(line, inner);
  case STMT_CALL:
    return call_may_return(line->callee) ? GOES_ON : 0;
  case STMT_BREAK:
    return BREAKS;
  case STMT_CONTINUE:
    return CONTINUES;
  case STMT_RETURN:
    return RETURNS;
  case STMT_CONSTRAINT:
  case STMT_FOR:
  case STMT_ASSIGN:
  case STMT_SPAWN:
  case STMT_WAIT_UNTIL:
    break;
  }
  return GOES_ON;
}

static Exits block_exits(const Block *block, Diagnostics *diagnostics) {
  Exits exits = GOES_ON;
  const Stmt *previous = NULL;
  EACH (Stmt, line, block->lines) {
    if (line->is_constraint) // holds throughout the block, wherever it is written
      continue;
    if (previous && !(exits & GOES_ON)) {
      Diagnostic *warning = diag_warning(diagnostics, DIAG_SLIP, line->span, "this line can never run");
      diag_note(warning, previous->span, "nothing gets past this one");
      break;
    }
    exits = (exits & ~(Exits)GOES_ON) | line_exits(line, diagnostics);
    previous = line;
  }
  return exits;
}

bool flow_may_return(const Decl *proc, Diagnostics *diagnostics) {
  return block_exits(proc->body, diagnostics) != 0;
}
