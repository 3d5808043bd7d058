#include "refute/choices.h"

#include "lower/walk.h"
#include "refute/equations.h"
#include "refute/evaluate.h"
#include "refute/goals.h"
#include "refute/samples.h"
#include "refute/shape.h"
#include "support/utf8.h"

enum { MOST_IN_RANGE = 1024, LONGEST_GUESS = 12, LONGEST_SAMPLE = 130, DISJUNCTION_COST = 16 };

// What is chosen first. Among equals, it is the choice with the fewest options, and then the earliest.
typedef enum { RANK_COMPLETE, RANK_NEEDED, RANK_DEFINED, RANK_UNCONSTRAINED, RANK_NONE } Rank;

typedef struct {
  Rank rank;
  size_t cost;
  Hole *hole;
  const Goal *goal;
  const Term *member, *collection;
} Pick;

static void consider(Pick *best, Pick pick) {
  if (pick.rank < best->rank || (pick.rank == best->rank && pick.cost < best->cost))
    *best = pick;
}

static Hole *empty_hole(const Goal *goal) {
  return goal->kind == GOAL_HOLE && !goal->term->hole->value && !goal->obstacle ? goal->term->hole : NULL;
}

// ---- What the constraints say of each hole

static void note_definitions(const Solver *solver, const Goal *goal) {
  if (!is_binary(goal->expr, OP_EQUAL))
    return;
  const Term *left = evaluate(solver->world, goal->expr->operands.items[0], goal->env);
  const Term *right = evaluate(solver->world, goal->expr->operands.items[1], goal->env);
  const Term *defined = left->kind == TERM_HOLE ? left : right, *other = defined == left ? right : left;
  if (defined->kind != TERM_HOLE || other->kind != TERM_BLOCKED || other->hole == defined->hole ||
      defined->hole->owner != solver)
    return;
  defined->hole->is_defined = true;
  const Term *length = defined->hole->length ? term_resolved(defined->hole->length) : &UNKNOWN;
  if (length->kind == TERM_HOLE && length->hole->owner == solver)
    length->hole->is_defined = true;
}

static bool survey(Solver *solver, const Goal *goals) {
  for (const Goal *goal = goals; goal; goal = goal->next) {
    Hole *hole = empty_hole(goal);
    if (!hole)
      continue;
    hole->low = hole->high = (Limit){0};
    hole->is_needed = hole->is_defined = hole->is_gathered = hole->is_size = false;
  }
  for (const Goal *goal = goals; goal; goal = goal->next) {
    const Term *length = empty_hole(goal) ? goal->term->hole->length : NULL;
    if (length && (length = term_resolved(length))->kind == TERM_HOLE && length->hole->owner == solver) {
      length->hole->low = (Limit){.is_set = true};
      length->hole->is_size = true;
    }
    if (goal->kind == GOAL_GATHER)
      goal->term->hole->is_gathered = true;
    Hole *blocker = goal->obstacle && goal->obstacle->kind == TERM_BLOCKED ? goal->obstacle->hole : NULL;
    if (blocker && blocker->length && blocker->owner == solver)
      blocker = term_first_hole(solver->world, blocker->length);
    if (blocker && blocker->owner != solver) {
      solver->obstacle = term_needed(solver->world, blocker->self);
      return false;
    }
    if (blocker && goal_is_active(goal))
      blocker->is_needed = true;
    if (goal->kind == GOAL_FORMULA && goal_is_active(goal))
      note_definitions(solver, goal);
  }
  find_limits(solver, goals);
  return true;
}

// SIZE_MAX for too many.
static size_t count_values(const Hole *hole) {
  ShapeKind kind = hole->shape->kind;
  if (kind == SHAPE_BOOL || kind == SHAPE_TUPLE)
    return kind == SHAPE_BOOL ? 2 : 1;
  if (kind == SHAPE_DATA)
    return hole->shape->declared->decl->constructors.count;
  if ((kind != SHAPE_INT && kind != SHAPE_CHAR) || !hole->low.is_set || !hole->high.is_set)
    return SIZE_MAX;
  Integer count = hole->high.number - hole->low.number + 1;
  return count > MOST_IN_RANGE ? SIZE_MAX : count < 0 ? 0 : (size_t)count;
}

static void consider_hole(Pick *best, Hole *hole) {
  size_t count = count_values(hole);
  Rank rank = !count              ? RANK_COMPLETE
              : !hole->is_needed  ? RANK_UNCONSTRAINED
              : hole->is_defined  ? RANK_DEFINED
              : count == SIZE_MAX ? RANK_NEEDED
                                  : RANK_COMPLETE;
  if (!hole->length && !hole->is_gathered)
    consider(best, (Pick){.rank = rank, .cost = rank == RANK_COMPLETE ? count : 0, .hole = hole});
}

static void consider_member(const Solver *solver, Pick *best, const Goal *goal, const Term *member,
                            const Term *collection) {
  if (!is_value(member) || !has_items(collection))
    return;
  Hole *hole = term_first_hole(solver->world, TUPLE(solver->world, member, collection));
  if (hole && hole->owner == solver)
    consider(best, (Pick){RANK_COMPLETE, collection->count, hole, goal, member, collection});
}

// The items of the sequence in `multiset(...)` that have holes, or unknown. `*whole` is set to all of them.
static const Term *open_items(World *world, const Expr *multiset, const Env *env, const Term **whole) {
  *whole = multiset->kind == EXPR_MULTISET_OF ? evaluate(world, multiset->operands.items[0], env) : &UNKNOWN;
  if ((*whole)->kind != TERM_SEQ)
    return &UNKNOWN;
  Term *open = term_list(world, TERM_SEQ, (*whole)->count);
  open->count = 0;
  for (size_t i = 0; i < (*whole)->count; i++)
    if (term_first_hole(world, (*whole)->items[i]))
      open->items[open->count++] = (*whole)->items[i];
  return open->count ? open : &UNKNOWN;
}

// `multiset(r) = m` makes each item of `r` one of `m`. `multiset(r)[x] = n` makes `x` one of the open items
// of `r`, if the others hold it fewer than `n` times.
static void consider_multiset(const Solver *solver, Pick *best, const Goal *goal, const Expr *side,
                              const Expr *other_side) {
  World *world = solver->world;
  bool counts = side->kind == EXPR_INDEX;
  const Term *whole, *open = open_items(world, counts ? side->operands.items[0] : side, goal->env, &whole);
  if (!is_value(open))
    return;
  const Term *other = evaluate(world, other_side, goal->env);
  if (!counts) {
    consider_member(solver, best, goal, open->items[0], other);
    return;
  }
  const Term *member = term_complete(world, evaluate(world, side->operands.items[1], goal->env));
  Integer missing = other->kind == TERM_INT && is_value(member) ? other->number : 0;
  for (size_t i = 0; i < whole->count && missing > 0; i++)
    missing -= is_true(term_equal(world, member, whole->items[i]));
  if (missing > 0)
    consider_member(solver, best, goal, member, open);
}

static void consider_membership(const Solver *solver, Pick *best, const Goal *goal) {
  Expr **sides = goal->expr->operands.items;
  if (is_binary(goal->expr, OP_IN))
    consider_member(solver, best, goal, evaluate(solver->world, sides[0], goal->env),
                    evaluate(solver->world, sides[1], goal->env));
  for (size_t i = 0; i < 2 && is_binary(goal->expr, OP_EQUAL); i++)
    consider_multiset(solver, best, goal, sides[i], sides[1 - i]);
}

// ---- Options

static void add_option(World *world, Choices *choices, Option option) {
  if (!(choices->count & (choices->count - 1))) { // a power of two, or none
    Option *larger = SCRATCH_ARRAY(world, Option, 2 * choices->count + 1);
    for (size_t i = 0; i < choices->count; i++)
      larger[i] = choices->options[i];
    choices->options = larger;
  }
  choices->options[choices->count++] = option;
}

static void add_values(World *world, Choices *choices, const Term *left, Terms values) {
  for (size_t i = 0; i < values.count; i++)
    add_option(world, choices, (Option){OPTION_EQUAL, left, values.items[i], NULL, 0});
}

static void add_members(World *world, Choices *choices, Pick pick) {
  for (size_t i = 0; i < pick.collection->count; i++) {
    const Term *item = term_member(pick.collection, i);
    if (!i || !is_true(term_equal(world, item, term_member(pick.collection, i - 1))))
      add_option(world, choices, (Option){OPTION_EQUAL, pick.member, item, NULL, 0});
  }
}

// Each guess within another multiplies the work, so it gets fewer values.
static size_t breadth_of(const Solver *solver) {
  static const size_t by_depth[] = {40, 12, 6, 4, 3};
  size_t deepest = sizeof by_depth / sizeof *by_depth - 1;
  return solver->breadth ? solver->breadth : by_depth[solver->guesses < deepest ? solver->guesses : deepest];
}

static void add_numbers(Solver *solver, Choices *choices, const Hole *hole) {
  World *world = solver->world;
  TermKind kind = hole->shape->kind == SHAPE_CHAR ? TERM_CHAR : TERM_INT;
  size_t count = count_values(hole), breadth = breadth_of(solver);
  Terms values = {0};
  choices->is_complete = count != SIZE_MAX && (!solver->breadth || count <= breadth);
  if (choices->is_complete) {
    for (Integer number = hole->low.number; number <= hole->high.number; number++)
      if (kind == TERM_INT || (0 <= number && number <= UINT32_MAX && unicode_is_scalar((uint32_t)number)))
        terms_add(world, &values, term_number(world, kind, number));
    add_values(world, choices, hole->self, values);
    return;
  }
  Limit high = hole->high;
  Integer longest = hole->low.number + (solver->shuffles && breadth > 20 ? LONGEST_SAMPLE : LONGEST_GUESS);
  if (hole->is_size && (!high.is_set || high.number > longest))
    high = (Limit){.is_set = true, .number = longest};
  size_t most = !hole->is_size ? breadth : solver->breadth ? 1 + breadth / 2 : 2 + breadth / 10;
  add_values(world, choices, hole->self, sample_numbers(world, kind, hole->low, high, most));
  if (hole->is_length && !hole->parent->value && solver->breadth)
    add_values(world, choices, hole->parent->self,
               sample_texts(world, hole->parent->shape->arguments[0], breadth / 2));
}

// Those with the fewest fields come first. A recursive datatype is followed only so deep.
static void add_constructors(const Solver *solver, Choices *choices, const Hole *hole) {
  size_t nesting = 0, deepest = !solver->breadth ? 3 : solver->breadth < 3 ? 1 : solver->breadth < 9 ? 2 : 3;
  for (const Hole *outer = hole->parent; outer; outer = outer->parent)
    nesting += outer->shape->declared == hole->shape->declared;
  const Decl *datatype = hole->shape->declared->decl;
  size_t most = nesting > deepest ? 0 : solver->breadth ? solver->breadth + 1 : SIZE_MAX;
  most = most < datatype->constructors.count ? most : datatype->constructors.count;
  for (size_t fields = 0; choices->count < most; fields++)
    EACH (Constructor, constructor, datatype->constructors)
      if (constructor->fields.count == fields && choices->count < most)
        add_option(solver->world, choices, (Option){OPTION_CONSTRUCTOR, hole->self, NULL, constructor, 0});
  choices->is_complete = most == datatype->constructors.count;
}

static void add_hole_options(Solver *solver, Choices *choices, const Hole *hole) {
  switch (hole->shape->kind) {
  case SHAPE_INT:
  case SHAPE_CHAR:
    add_numbers(solver, choices, hole);
    break;
  case SHAPE_BOOL:
    add_values(solver->world, choices, hole->self,
               (Terms){(const Term *[]){term_bool(false), term_bool(true)}, 2, 2});
    break;
  case SHAPE_DATA:
    add_constructors(solver, choices, hole);
    break;
  case SHAPE_TUPLE:
    add_option(solver->world, choices, (Option){.kind = OPTION_CONSTRUCTOR, .left = hole->self});
    break;
  case SHAPE_SET:
  case SHAPE_MULTISET:
  case SHAPE_MAP:
    add_option(solver->world, choices, (Option){.kind = OPTION_GATHER, .left = hole->self});
    break;
  default:
    choices->is_complete = false;
  }
}

static void shuffle(World *world, Choices *choices) {
  for (size_t left = choices->count; left > 1; left--) {
    size_t other = world_random(world, left);
    Option moved = choices->options[other];
    choices->options[other] = choices->options[left - 1];
    choices->options[left - 1] = moved;
  }
}

bool choices_find(Solver *solver, const Goal *goals, Choices *choices) {
  if (!survey(solver, goals))
    return false;
  Pick best = {.rank = RANK_NONE};
  bool is_free = true;
  for (const Goal *goal = goals; goal; goal = goal->next) {
    is_free = is_free && !goal_is_active(goal);
    if (empty_hole(goal))
      consider_hole(&best, empty_hole(goal));
    if (goal->kind != GOAL_FORMULA || !goal->obstacle || goal->obstacle->kind != TERM_BLOCKED)
      continue;
    if (goal->is_disjunction)
      consider(&best, (Pick){.rank = RANK_COMPLETE, .cost = DISJUNCTION_COST, .goal = goal});
    consider_membership(solver, &best, goal);
  }
  if (best.rank == RANK_NONE)
    return false;
  const Goal *limiter = !best.hole               ? NULL
                        : best.hole->high.reason ? best.hole->high.reason
                                                 : best.hole->low.reason;
  *choices = (Choices){.is_complete = true,
                       .fork = {true, best.hole, best.goal ? best.goal : limiter, is_free, NULL}};
  if (best.collection)
    add_members(solver->world, choices, best);
  else if (best.hole)
    add_hole_options(solver, choices, best.hole);
  for (size_t side = 0; !best.hole && side < 2; side++)
    add_option(solver->world, choices, (Option){.kind = OPTION_SIDE, .side = side});
  if (solver->shuffles)
    shuffle(solver->world, choices);
  return true;
}

// ---- Taking one

static const Term *made_of_holes(Solver *solver, const Hole *hole, const Constructor *constructor) {
  const Shape *shape = hole->shape;
  Term *value = term_list(solver->world, TERM_DATA, constructor ? constructor->fields.count : shape->count);
  value->constructor = constructor;
  value->datatype = shape->declared;
  for (size_t i = 0; i < value->count; i++) {
    const Var *field = constructor ? constructor->fields.items[i] : NULL;
    const Shape *declared = field ? shape_of_field(solver->world, shape, field) : shape->arguments[i];
    value->items[i] = hole_new(
        solver, (Hole){.declared = declared, .parent = hole, .name = field ? field->name : NULL, .index = i});
  }
  return value;
}

static void gather(Solver *solver, const Hole *hole) {
  World *world = solver->world;
  const Shape *item = hole->shape->kind == SHAPE_MAP
                          ? SCRATCH(world, Shape, SHAPE_TUPLE, 2, hole->shape->arguments, NULL)
                          : hole->shape->arguments[0];
  const Shape *list = SCRATCH(world, Shape, SHAPE_SEQ, 1, world_copy(world, &item, sizeof item), NULL);
  const Term *source = hole_new(solver, (Hole){.declared = list, .parent = hole});
  goal_pose(solver, (Goal){.kind = GOAL_GATHER, .term = hole->self, .source = source});
}

bool choices_take(Solver *solver, const Choices *choices, size_t index) {
  Option option = choices->options[index];
  const Goal *reason = choices->fork.reason;
  if (option.kind == OPTION_SIDE) {
    Goal side = *reason;
    side.is_tentative |= option.side == 1;
    goal_pose_part(solver, &side, reason->expr->operands.items[option.side], reason->env);
    return true;
  }
  if (option.kind == OPTION_GATHER) {
    gather(solver, option.left->hole);
    return true;
  }
  if (option.kind == OPTION_CONSTRUCTOR)
    option.right = made_of_holes(solver, option.left->hole, option.constructor);
  const Hole *earlier = solver->filled;
  bool may_hold = unify(solver, option.left, option.right, reason);
  for (Hole *hole = solver->filled; hole != earlier; hole = hole->filled_before)
    hole->was_chosen = choices->count > 1;
  return may_hold;
}
