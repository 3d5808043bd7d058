// The machine of examples/imp.solution.dfy in plain C: the peer of imp.djinn. It trusts its input. Its
// integers have 64 bits, and it gives up if one overflows.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 4096, MOST_NAMES = 64 };

typedef enum { ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER, LESS, EQUAL, ITEM, CONSTANT, SLOT } Operator;
typedef enum { ASSIGN, ALLOCATE, PUT, BRANCH, ENTER, LEAVE } Action;

// A word, or else a list.
typedef struct Form {
  const char *word;
  struct Form *first, *next;
} Form;

typedef struct Term {
  Operator op;
  long n;
  const struct Term *left, *right, *next;
} Term;

typedef struct {
  const char *words[MOST_NAMES];
  int count;
} Names;

typedef struct Instruction {
  Action action;
  int slot, routine;
  const Term *terms;
  const struct Instruction *next, *taken;
  bool is_quick; // an assignment or a branch with at most one operator, which is copied here
  Operator op;
  Term a, b;
} Instruction;

typedef struct {
  const Instruction *entry;
  Names names;
} Routine;

typedef struct Frame {
  struct Frame *below;
  const Instruction *call;
  long slots[];
} Frame;

typedef struct {
  long *items, size;
} Array;

static Names routine_names;
static Routine routines[MOST_NAMES];
static Array heap[MOST];
static long heap_size;

static void require(bool condition) {
  if (!condition)
    abort();
}

static void *zeroed(size_t size) {
  void *block = calloc(1, size + 1);
  require(block);
  return block;
}

// ---- Reading and compiling

// The forms up to a closing parenthesis.
static Form *read_forms(const char **text) {
  static Form forms[MOST];
  static int count;
  while (*(*text += strspn(*text, " \t\r\n")) == '#')
    *text += strcspn(*text, "\n");
  if (**text == '\0' || *(*text)++ == ')')
    return NULL;
  require(count < MOST);
  Form *form = &forms[count++];
  if ((*text)[-1] == '(') {
    form->first = read_forms(text);
  } else {
    size_t more = strcspn(*text, " \t\r\n()#");
    form->word = strndup(*text - 1, more + 1);
    *text += more;
  }
  form->next = read_forms(text);
  return form;
}

// Adds the word if it is new.
static int place_of(Names *names, const char *word) {
  for (int i = 0; i < names->count; i++)
    if (strcmp(names->words[i], word) == 0)
      return i;
  require(names->count < MOST_NAMES);
  names->words[names->count] = word;
  return names->count++;
}

// The terms of this form and of those after it.
static const Term *terms_of(const Form *form, Names *names) {
  static Names operators = {{"+", "-", "*", "/", "%", "<", "=", "item"}, CONSTANT};
  if (!form)
    return NULL;
  Term *term = zeroed(sizeof *term);
  if (form->word) {
    char *end;
    term->n = strtol(form->word, &end, 10);
    term->op = *end ? SLOT : CONSTANT;
    if (*end)
      term->n = place_of(names, form->word);
  } else {
    term->op = (Operator)place_of(&operators, form->first->word);
    term->left = terms_of(form->first->next, names);
    require(term->left);
    term->right = term->left->next;
  }
  term->next = terms_of(form->next, names);
  return term;
}

static const Instruction *emit(const Form *form, Names *names, const Instruction *after) {
  if (!form)
    return after;
  Instruction *i = zeroed(sizeof *i);
  const char *head = form->first->word;
  const Form *tail = form->first->next;
  Form test = {tail->word, tail->first, NULL};
  i->next = emit(form->next, names, after);
  if (strcmp(head, "if") == 0) {
    i->action = BRANCH;
    i->taken = emit(tail->next->first, names, i->next);
    i->next = emit(tail->next->next ? tail->next->next->first : NULL, names, i->next);
  } else if (strcmp(head, "while") == 0) {
    i->action = BRANCH;
    i->taken = emit(tail->next, names, i);
  } else if (strcmp(head, "store") == 0 || strcmp(head, "return") == 0) {
    i->action = head[0] == 's' ? PUT : LEAVE;
  } else {
    i->action = head[0] == 's' ? ASSIGN : head[0] == 'n' ? ALLOCATE : ENTER;
    i->slot = place_of(names, tail->word);
    tail = tail->next;
    if (i->action == ENTER) {
      i->routine = place_of(&routine_names, tail->word);
      tail = tail->next;
    }
  }
  i->terms = terms_of(i->action == BRANCH ? &test : tail, names);
  const Term *term = i->terms;
  if (term && (i->action == ASSIGN || i->action == BRANCH)) {
    bool is_leaf = term->op >= CONSTANT;
    i->op = is_leaf ? ADD : term->op;
    i->a = is_leaf ? *term : *term->left;
    i->b = is_leaf ? (Term){.op = CONSTANT} : *term->right;
    i->is_quick = i->a.op >= CONSTANT && i->b.op >= CONSTANT;
  }
  return i;
}

static void compile(const char *text) {
  static const Term zero = {.op = CONSTANT};
  static const Instruction leave = {.action = LEAVE, .terms = &zero};
  for (const Form *form = read_forms(&text); form; form = form->next) {
    const Form *name = form->first->next;
    Routine *routine = &routines[place_of(&routine_names, name->word)];
    for (const Form *parameter = name->next->first; parameter; parameter = parameter->next)
      place_of(&routine->names, parameter->word);
    routine->entry = emit(name->next->next, &routine->names, &leave);
  }
}

// ---- Running. Where the machine would get stuck, this aborts.

static long *item(long handle, long index) {
  require(handle >= 0 && handle < heap_size && index >= 0 && index < heap[handle].size);
  return &heap[handle].items[index];
}

static long compute(const Term *term, const long *slots);

static inline long value_of(const Term *term, const long *slots) {
  return term->op == SLOT ? slots[term->n] : term->op == CONSTANT ? term->n : compute(term, slots);
}

static inline long apply(Operator op, long a, long b) {
  long result;
  switch (op) {
  case ADD:
    require(!__builtin_add_overflow(a, b, &result));
    return result;
  case SUBTRACT:
    require(!__builtin_sub_overflow(a, b, &result));
    return result;
  case MULTIPLY:
    require(!__builtin_mul_overflow(a, b, &result));
    return result;
  case DIVIDE:
    require(b != 0);
    return a / b - (a % b >= 0 ? 0 : b > 0 ? 1 : -1);
  case REMAINDER:
    require(b != 0);
    return a % b + (a % b < 0 ? labs(b) : 0);
  case LESS:
    return a < b;
  case EQUAL:
    return a == b;
  default:
    return *item(a, b);
  }
}

static long compute(const Term *term, const long *slots) {
  return apply(term->op, value_of(term->left, slots), value_of(term->right, slots));
}

static inline long fetch(const Term *leaf, const long *slots) {
  return leaf->op == SLOT ? slots[leaf->n] : leaf->n;
}

static Frame *frame_for(const Routine *routine) {
  size_t size = (size_t)routine->names.count * sizeof(long);
  Frame *frame = malloc(sizeof *frame + size);
  require(frame);
  frame->below = NULL;
  memset(frame->slots, 0, size);
  return frame;
}

static int execute(const Instruction *i, Frame *frame, long fuel) {
  for (long steps = 1; steps <= fuel; steps++) {
    if (i->is_quick) {
      long result = apply(i->op, fetch(&i->a, frame->slots), fetch(&i->b, frame->slots));
      if (i->action == ASSIGN)
        frame->slots[i->slot] = result;
      i = i->action == BRANCH && result ? i->taken : i->next;
      continue;
    }
    const Term *term = i->terms;
    switch (i->action) {
    case ASSIGN:
      frame->slots[i->slot] = value_of(term, frame->slots);
      i = i->next;
      break;
    case BRANCH:
      i = value_of(term, frame->slots) ? i->taken : i->next;
      break;
    case PUT:
      *item(value_of(term, frame->slots), value_of(term->next, frame->slots)) =
          value_of(term->next->next, frame->slots);
      i = i->next;
      break;
    case ENTER: {
      Frame *callee = frame_for(&routines[i->routine]);
      for (long *slot = callee->slots; term; term = term->next)
        *slot++ = value_of(term, frame->slots);
      callee->below = frame;
      callee->call = i;
      frame = callee;
      i = routines[i->routine].entry;
      break;
    }
    case LEAVE: {
      long result = value_of(term, frame->slots);
      Frame *callee = frame;
      if (!callee->below) {
        free(callee);
        printf("returned %ld at step %ld\n", result, steps);
        return 0;
      }
      frame = callee->below;
      frame->slots[callee->call->slot] = result;
      i = callee->call->next;
      free(callee);
      break;
    }
    case ALLOCATE: {
      long size = value_of(term, frame->slots);
      require(size >= 0 && heap_size < MOST);
      heap[heap_size] = (Array){zeroed((size_t)size * sizeof(long)), size};
      frame->slots[i->slot] = heap_size++;
      i = i->next;
      break;
    }
    }
  }
  puts("out of fuel");
  exit(1);
}

int main(int argc, char **argv) {
  static char text[MOST * 16];
  FILE *file = argc >= 3 ? fopen(argv[1], "r") : NULL;
  require(file && fread(text, 1, sizeof text - 1, file) > 0 && fclose(file) == 0);
  compile(text);
  const Routine *routine = &routines[place_of(&routine_names, "main")];
  require(routine->entry && argc - 3 <= routine->names.count);
  Frame *frame = frame_for(routine);
  for (int k = 3; k < argc; k++)
    frame->slots[k - 3] = strtol(argv[k], NULL, 10);
  return execute(routine->entry, frame, strtol(argv[2], NULL, 10));
}
