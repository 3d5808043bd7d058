#include "lower/portion.h"

#include "lower/walk.h"
#include "support/pool.h"

typedef struct {
  const Stmt *line;
  VarList awaited; // the assigned variables that it and the lines around it name
  bool is_tied;    // to other leaves, by a variable that an inner block binds
} Leaf;
typedef LIST_OF(Leaf) LeafList;

static void add_awaited(VarList *awaited, VarList named) {
  EACH (Var, var, named)
    if (var->kind == VAR_LOCAL || (var->kind == VAR_RESULT && var->is_assigned))
      PUSH_NEW(*awaited, var);
}

static void find_leaves(const Stmt *line, Leaf around, LeafList *leaves) {
  Leaf leaf = {line, LIST_COPY(around.awaited), around.is_tied};
  const VarList named[] = {expr_vars(line->expr), expr_vars(line->limit)};
  for (size_t i = 0; i < 2; i++) {
    add_awaited(&leaf.awaited, named[i]);
    EACH (Var, var, named[i])
      leaf.is_tied |= var->kind == VAR_RELATIONAL && !var->slot;
  }
  if (line->kind == STMT_CONSTRAINT)
    PUSH(*leaves, pool_copy(&leaf, sizeof leaf));
  EACH (Block, block, line->blocks)
    if (block)
      EACH (Stmt, inner, block->lines)
        find_leaves(inner, leaf, leaves);
}

static bool is_within(VarList vars, VarList others) {
  EACH (Var, var, vars)
    if (!HAS(others, var))
      return false;
  return true;
}

// What `line` says once `given` have values, or NULL if nothing.
static Stmt *portion(Stmt *line, LeafList leaves, VarList given) {
  EACH (Leaf, leaf, leaves)
    if (leaf->line == line)
      return is_within(leaf->awaited, given) ? line : NULL;
  Stmt *copy = pool_copy(line, sizeof *line);
  copy->blocks = (BlockList){0};
  bool says_anything = false;
  EACH (Block, block, line->blocks) {
    Block *kept = NEW(Block);
    for (size_t i = 0; block && i < block->lines.count; i++) {
      Stmt *inner = portion(block->lines.items[i], leaves, given);
      if (inner)
        PUSH(kept->lines, inner);
      kept->relationals = block->relationals;
    }
    says_anything |= kept->lines.count > 0;
    PUSH(copy->blocks, kept);
  }
  return says_anything ? copy : NULL;
}

StmtList portions_of(Stmt *line) {
  LeafList leaves = {0};
  find_leaves(line, (Leaf){0}, &leaves);
  VarList all = {0}, tied = {0};
  EACH (Leaf, leaf, leaves) {
    add_awaited(&all, leaf->awaited);
    if (leaf->is_tied)
      add_awaited(&tied, leaf->awaited);
  }
  EACH (Leaf, leaf, leaves)
    if (leaf->is_tied)
      leaf->awaited = tied;
  StmtList portions = {0};
  LeafList done = {0};
  EACH (Leaf, leaf, leaves) {
    bool is_new = leaf->awaited.count < all.count;
    EACH (Leaf, other, done)
      is_new &= other->awaited.count != leaf->awaited.count || !is_within(other->awaited, leaf->awaited);
    if (is_new) {
      PUSH(done, leaf);
      PUSH(portions, portion(line, leaves, leaf->awaited));
    }
  }
  return portions;
}
