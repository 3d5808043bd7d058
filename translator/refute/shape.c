#include "refute/shape.h"

#include "refute/evaluate.h"
#include "support/text.h"

static const Shape CHAR_SHAPE = {.kind = SHAPE_CHAR}, ANY_SHAPE = {.kind = SHAPE_ANY},
                   UNKNOWN_SHAPE = {.kind = SHAPE_UNKNOWN};
const Shape INT_SHAPE = {.kind = SHAPE_INT};
const Shape STRING_SHAPE = {.kind = SHAPE_SEQ, .count = 1, .arguments = (const Shape *const[]){&CHAR_SHAPE}};

static const struct {
  const char *name;
  size_t arity;
} BUILT_IN[] = {
    [SHAPE_INT] = {"int", 0}, [SHAPE_CHAR] = {"char", 0},         [SHAPE_BOOL] = {"bool", 0},
    [SHAPE_SEQ] = {"seq", 1}, [SHAPE_MULTISET] = {"multiset", 1}, [SHAPE_SET] = {"set", 1},
    [SHAPE_MAP] = {"map", 2},
};

static Frame frame_of(const Shape *shape) {
  return (Frame){shape->declared->decl, shape->declared->origin, shape->arguments, NULL};
}

static const Shape *type_argument(const Frame *frame, const char *name) {
  for (size_t i = 0; frame->decl && i < frame->decl->type_parameters.count; i++)
    if (text_equal(frame->decl->type_parameters.items[i]->name, name))
      return frame->type_arguments ? frame->type_arguments[i] : &ANY_SHAPE;
  return NULL;
}

// `shape` has its arguments already.
static const Shape *named_shape(World *world, Shape *shape, const Type *type, Origin origin) {
  for (size_t kind = 0; kind < sizeof BUILT_IN / sizeof *BUILT_IN; kind++) {
    if (text_equal(BUILT_IN[kind].name, type->name) && BUILT_IN[kind].arity == shape->count) {
      shape->kind = (ShapeKind)kind;
      return shape;
    }
  }
  shape->declared = library_type(world->library, type->symbol ? type->symbol->origin : origin, type->name);
  const Decl *decl = shape->declared ? shape->declared->decl : NULL;
  if (!decl || decl->type_parameters.count != shape->count)
    return &UNKNOWN_SHAPE;
  shape->kind = decl->kind == DECL_DATATYPE ? SHAPE_DATA : SHAPE_SUBSET;
  return decl->kind == DECL_TYPE && decl->type ? shape_base(world, shape) : shape;
}

const Shape *shape_of_type(World *world, const Type *type, const Frame *frame) {
  if (!type || world->steps-- <= 0)
    return &UNKNOWN_SHAPE;
  if (type->kind == TYPE_ARROW || (type->kind == TYPE_NAMED && text_equal(type->name, "_")))
    return &ANY_SHAPE;
  if (type->kind == TYPE_NAMED && text_equal(type->name, "int"))
    return &INT_SHAPE;
  const Shape *given = type->kind == TYPE_NAMED ? type_argument(frame, type->name) : NULL;
  if (given)
    return given;
  const Shape **arguments = SCRATCH_ARRAY(world, const Shape *, type->arguments.count);
  for (size_t i = 0; i < type->arguments.count; i++)
    arguments[i] = shape_of_type(world, type->arguments.items[i], frame);
  Shape *shape = SCRATCH(world, Shape, SHAPE_TUPLE, type->arguments.count, arguments, NULL);
  return type->kind == TYPE_TUPLE ? shape : named_shape(world, shape, type, frame->origin);
}

const Shape *shape_of_var(World *world, const Var *var, const Frame *frame) {
  if (var->type)
    return shape_of_type(world, var->type, frame);
  if (!var->inferred)
    return &ANY_SHAPE;
  const char *text = var->kind == VAR_LOCAL ? var->inferred->text : var->inferred->base;
  return shape_of_type(world, library_read_type(world->library, text), frame);
}

const Shape *shape_of_field(World *world, const Shape *datatype, const Var *field) {
  Frame frame = frame_of(datatype);
  return shape_of_type(world, field->type, &frame);
}

const Shape *shape_base(World *world, const Shape *subset) {
  Frame frame = frame_of(subset);
  const Var *var = frame.decl->var;
  if (var && !var->type && var->inferred)
    return shape_of_var(world, var, &frame);
  return shape_of_type(world, var ? var->type : frame.decl->type, &frame);
}

const Env *shape_env(World *world, const Shape *subset, const Term *value) {
  return env_bind(world, env_new(world, frame_of(subset)), subset->declared->decl->var, value);
}

// A datatype's own fields were checked when its value was made, so only its arguments count.
bool shape_is_narrow(const Shape *shape) {
  for (size_t i = 0; i < shape->count; i++)
    if (shape_is_narrow(shape->arguments[i]))
      return true;
  return shape->kind == SHAPE_SUBSET || shape->kind == SHAPE_UNKNOWN;
}

bool shape_is_byte(const Shape *shape) {
  return shape && shape->declared && shape->declared->origin == ORIGIN_PRELUDE &&
         text_equal(shape->declared->decl->name, "byte");
}

// ---- Values

static const Term *fits_subset(World *world, const Shape *subset, const Term *value) {
  const Term *fits = shape_fits(world, shape_base(world, subset), value);
  const Expr *constraint = subset->declared->decl->value;
  if (!is_true(fits) || !constraint)
    return fits;
  // The constraint speaks of the base type, in which its arithmetic may leave the subset.
  value = term_resolved(value);
  value = value->kind == TERM_INT && value->shape ? term_int(world, value->number) : value;
  fits = decide(world, constraint, shape_env(world, subset, value));
  return fits->kind == TERM_FAULT ? &UNKNOWN : fits;
}

static const Shape *shape_of_item(World *world, const Shape *shape, const Term *value, size_t index) {
  if (shape->kind == SHAPE_DATA && value->constructor)
    return shape_of_field(world, shape, value->constructor->fields.items[index]);
  if (shape->kind == SHAPE_MAP)
    return SCRATCH(world, Shape, SHAPE_TUPLE, 2, shape->arguments, NULL);
  index = shape->kind == SHAPE_TUPLE ? index : 0;
  return index < shape->count ? shape->arguments[index] : &UNKNOWN_SHAPE;
}

const Term *shape_fits(World *world, const Shape *shape, const Term *value) {
  if (!shape_is_narrow(shape))
    return term_bool(true);
  if (shape->kind == SHAPE_UNKNOWN || world->steps <= 0)
    return &UNKNOWN;
  if (shape->kind == SHAPE_SUBSET)
    return fits_subset(world, shape, value);
  value = term_needed(world, value);
  if (!has_items(value))
    return is_value(value) ? &UNKNOWN : value;
  const Term *obstacle = NULL;
  for (size_t i = 0; i < value->count; i++) {
    const Term *fits = shape_fits(world, shape_of_item(world, shape, value, i), value->items[i]);
    if (is_false(fits))
      return fits;
    obstacle = term_obstacle(obstacle, fits);
  }
  return obstacle ? obstacle : term_bool(true);
}

const Term *shape_mark(World *world, const Shape *shape, const Term *value) {
  while (shape->kind == SHAPE_SUBSET && shape->declared->decl->kind != DECL_NEWTYPE)
    shape = shape_base(world, shape);
  bool is_marked = value->kind == TERM_INT ? shape->kind == SHAPE_SUBSET
                                           : value->kind == TERM_SEQ && shape->kind == SHAPE_SEQ &&
                                                 shape->arguments[0]->kind != SHAPE_ANY;
  if (!is_marked)
    return value;
  Term *marked = world_copy(world, value, sizeof *value);
  marked->shape = shape;
  return marked;
}

const Term *shape_admit(World *world, const Shape *shape, const Term *value, const Expr *expr,
                        const Env *env) {
  const Term *fits = is_value(value) ? shape_fits(world, shape, value) : value;
  if (is_false(fits))
    return term_fault(world, (Fault){FAULT_TYPE, expr, env, TUPLE(world, value), NULL, NULL, shape});
  return is_true(fits) ? shape_mark(world, shape, value) : fits;
}

const char *shape_text(const Shape *shape) {
  Strings arguments = {0};
  for (size_t i = 0; i < shape->count; i++)
    PUSH(arguments, shape_text(shape->arguments[i]));
  if (shape->kind == SHAPE_TUPLE)
    return text_format("(%s)", text_join(arguments, ", "));
  const char *name = shape->declared            ? shape->declared->decl->name
                     : shape->kind <= SHAPE_MAP ? BUILT_IN[shape->kind].name
                                                : "_";
  return shape->count ? text_format("%s<%s>", name, text_join(arguments, ", ")) : name;
}
