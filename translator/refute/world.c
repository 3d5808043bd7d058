#include "refute/world.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "support/pool.h"

// Only the pages that are touched cost memory.
enum { MEMORY_SIZE = 64 << 20, BYTES_PER_STEP = 64 };

World *world_new(const Program *program) {
  return MAKE(World, .library = library_new(program), .memory = malloc(MEMORY_SIZE));
}

void world_free(World *world) {
  free(world->memory);
  world->memory = NULL;
}

void *world_alloc(World *world, size_t size) {
  size = (size + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
  world->steps -= (long)(size / BYTES_PER_STEP);
  if (!world->memory || size > MEMORY_SIZE - world->used) {
    world->steps = world->steps < 0 ? world->steps : 0;
    return pool_alloc(size);
  }
  world->used += size;
  return memset(world->memory + world->used - size, 0, size);
}

void *world_copy(World *world, const void *data, size_t size) {
  void *copy = world_alloc(world, size);
  return size ? memcpy(copy, data, size) : copy;
}

Allowance allowance_begin(World *world, long steps) {
  Allowance allowance = {world->used, world->steps - steps, world->memos};
  world->steps = steps;
  return allowance;
}

void allowance_end(World *world, Allowance allowance) {
  world->used = allowance.used;
  world->memos = allowance.memos;
  world->steps += allowance.steps_withheld;
}

// A linear congruential generator, of which only the high bits are any good.
size_t world_random(World *world, size_t limit) {
  world->random = world->random * 6364136223846793005U + 1;
  return (size_t)(world->random >> 33) % limit;
}

Env *env_new(World *world, Frame frame) {
  return SCRATCH(world, Env, .frame = world_copy(world, &frame, sizeof frame));
}

Env *env_bind(World *world, const Env *env, const Var *var, const Term *value) {
  return SCRATCH(world, Env, .var = var, .value = value, .frame = env->frame, .outer = env);
}

Env *env_find(const World *world, const Env *env, const Var *var) {
  env = var->kind == VAR_GLOBAL ? world->globals : env;
  while (env && env->var != var)
    env = env->outer;
  return (Env *)env;
}
