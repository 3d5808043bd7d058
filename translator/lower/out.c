#include "lower/out.h"

#include <assert.h>
#include <string.h>

#include "lower/expr.h"
#include "lower/names.h"
#include "support/pool.h"

static void indent_if_due(Out *out) {
  if (out->text.length && out->text.data[out->text.length - 1] == '\n')
    for (size_t i = 0; i < out->depth; i++)
      buffer_add(&out->text, "  ");
}

static void put(Out *out, const char *text, size_t length) {
  for (size_t i = 0; i < length; i++) {
    if (text[i] != '\n')
      indent_if_due(out);
    buffer_add_bytes(&out->text, &text[i], 1);
  }
}

static void put_string(Out *out, const char *text) {
  put(out, text, strlen(text));
}

void emit(Out *out, const char *template, ...) {
  va_list arguments;
  va_start(arguments, template);
  for (const char *c = template; *c; c++) {
    if (*c == '$') {
      size_t length = strcspn(c + 2, ")");
      put_string(out, out_hole(out, text_slice(c + 2, length)));
      c += length + 2;
    } else if (*c != '%') {
      put(out, c, 1);
    } else if (*++c == 's') {
      put_string(out, va_arg(arguments, const char *));
    } else if (*c == 'z') {
      put_string(out, text_format("%zu", va_arg(arguments, size_t)));
    } else if (*c == 'e' || *c == 'c') {
      emit_expr(out, va_arg(arguments, Expr *), *c == 'e' ? BINDS_LOOSELY : BINDS_AS_RELATION);
    } else if (*c == '>') {
      out->depth++;
    } else {
      assert(*c == '<' && out->depth);
      out->depth--;
    }
  }
  va_end(arguments);
}

void out_fill(Out *out, const char *hole, const char *text) {
  table_set(&out->holes, hole, (void *)text);
}

const char *out_hole(const Out *out, const char *hole) {
  const char *text = table_get(&out->holes, hole);
  assert(text);
  return text;
}

void out_quote(Out *out, Span span) {
  enum { LONGEST = 90 };
  char quoted[LONGEST + 1] = {0};
  for (size_t i = 0; i < LONGEST && span.start + i < span.end; i++) {
    char c = span.source->text[span.start + i];
    if (c == '\n')
      break;
    quoted[i] = (char)(c >= ' ' && c <= '~' ? c : '?');
  }
  emit(out, "// %s\n", quoted);
}

void out_ask(Out *out, const Inferred **answer) {
  indent_if_due(out);
  PUSH(out->questions, MAKE(Question, out->text.length, answer));
}

Mark *out_begin(Out *out, Mark mark) {
  mark.start = out->text.length;
  PUSH(out->marks, pool_copy(&mark, sizeof mark));
  return LAST(out->marks);
}

void out_end(Out *out, Mark *mark) {
  mark->end = out->text.length;
  while (mark->start < mark->end && out->text.data[mark->start] == ' ')
    mark->start++;
}

bool out_is_filled(const Out *out, const char *suffix) {
  return strings_contain(out->filled, name_of_obligation(out->program, out->spelling.decl, suffix));
}
