#include "cli/audit.h"

#include <stdio.h>
#include <string.h>

#include "dafny/outline.h"
#include "gate/rules.h"
#include "install/toolchain.h"
#include "lower/extern.h"
#include "support/pool.h"

// ---- Lines

// Paths and names are the user's, and must not be able to forge a line or move the cursor.
static void say(int depth, const char *format, ...) PRINTF_LIKE(2, 3);
static void say(int depth, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *line = text_vformat(format, arguments);
  va_end(arguments);
  for (char *c = line; *c; c++)
    if ((unsigned char)*c < ' ' || *c == 0x7F)
      *c = '?';
  (void)printf("%*s%s\n", 2 * depth, "", line);
}

static void begin_section(const char *title, bool is_empty) {
  (void)printf("\n%s\n%s", title, is_empty ? "  none\n" : "");
}

static const char *place(Span span) {
  return text_format("%s:%zu", span.source->path, span_line(span));
}

// ---- Ambient files

static const struct {
  const char *words, *meaning;
} risky_words[] = {
    {" assume expect ", "its claim is not proved"},
    {" print ", "it writes output"},
    {" abstract replaceable replaces refines ", "a body may be missing, or swapped for another"},
    {" least greatest colemma copredicate inductive ORDINAL ",
     "Dafny has proved false with such definitions"},
    {" # ", "it may be a preprocessor line, which hides text from Dafny or from this list"},
};

static const char *attribute_meaning(const char *name) {
  return text_equal(name, "axiom") || text_equal(name, "Axiom") ? "its claim is not proved"
         : text_equal(name, "extern") || text_equal(name, "Extern")
             ? "foreign code must meet its contract"
             : "it may change what is proved or compiled";
}

static const char *risk_at(Lexemes lexemes, size_t at) {
  const char *text = lexeme_text(lexemes, at), *next = lexeme_text(lexemes, at + 1);
  if (text_equal(text, "{:") && !attribute_is_allowed(lexemes, at))
    return text_format("`{:%s}`: %s", next, attribute_meaning(next));
  if (text_equal(text, "@") && !lexeme_is_among(lexemes, at - 1, " old fresh unchanged "))
    return text_format("`@%s`: %s", next, attribute_meaning(next));
  if (text_equal(next, "*") && lexeme_is_among(lexemes, at, " decreases reads "))
    return text_format("`%s *`: %s", text,
                       *text == 'd' ? "it may not end" : "Dafny has proved false with it");
  for (size_t i = 0; i < sizeof risky_words / sizeof *risky_words; i++)
    if (lexeme_is_among(lexemes, at, risky_words[i].words) && !lexeme_is(lexemes, at - 1, "{:"))
      return text_format("`%s`: %s", text, risky_words[i].meaning);
  return NULL;
}

static void say_bodiless(OutlineDeclList decls) {
  EACH (OutlineDecl, decl, decls) {
    bool needs_body = decl->kind == OUTLINE_FUNCTION || decl->kind == OUTLINE_METHOD;
    if (needs_body && !text_ends_with(span_text(decl->span), "}"))
      say(2, "%s: `%s` has no body: its signature and contract are not proved", place(decl->name_span),
          decl->name);
    say_bodiless(decl->members);
  }
}

static void say_ambient(const Source *source) {
  say(1, "%s", source->path);
  Outline outline = dafny_outline(source);
  Lexemes lexemes = outline.lexemes;
  for (size_t at = 0; at < lexemes.count; at++) {
    const char *risk = risk_at(lexemes, at);
    if (risk)
      say(2, "%s: %s", place(lexemes.items[at]->span), risk);
  }
  say_bodiless(outline.decls);
}

// ---- Externs

static void say_extern(const Decl *decl) {
  bool is_func = decl->kind == DECL_EXTERN_FUNC;
  say(1, "%s: extern %s %s, the C function `%s` from %s", place(decl->span), is_func ? "func" : "proc",
      decl->name, decl->c_symbol ? decl->c_symbol : decl->name,
      decl->library ? decl->library : "libc, libm or --link");
  say(2, "trusted: it has this signature, returns, and harms no memory when its `requires` is met");
  if (is_func)
    say(2, "trusted: it is pure, so its result depends on its arguments alone");
  if (decl->is_blocking)
    say(2, "trusted: it may run on another thread");
  EACH (Expr, clause, decl->ensures)
    say(2, "checked after each call: `ensures %s`", text_replace(span_text(clause->span), "\n", " "));
}

// ---- Tools

static void say_tool(const char *name, const char *path) {
  Command command = {0};
  PUSH(command.arguments, path);
  PUSH(command.arguments, "--version");
  ProcessResult result = process_run(&command);
  const char *said = result.status == 0 ? buffer_text(&result.output) : "version unknown";
  say(1, "%-11s%.*s (%s)", name, (int)strcspn(said, "\n"), said, path);
}

static void say_tools(const Toolchain *toolchain) {
  begin_section("Tools, trusted to prove and compile correctly:", false);
  say(1, "%-11s%s, with its prelude and runtime", "djinnc", DJINN_VERSION);
  say(1, "%-11s%s, with its Boogie (%s)", "Dafny", DAFNY_VERSION, toolchain->dafny);
  say_tool("Z3", toolchain->z3);
  say_tool(".NET", toolchain->dotnet);
  say_tool("C", toolchain->c_compiler);
}

// ---- The whole

void report_audit(const char *path, const Proof *proof) {
  const Program *program = proof->spec.program;
  say(0, "%s: if it verifies, its guarantee rests on what follows. This audit proves nothing.", path);
  begin_section("Specification, trusted to say what you mean:", false);
  EACH (const Source, source, program->sources)
    say(1, "%s", source->path);

  begin_section("Ambient Dafny, trusted likewise, and verified but not gated:", !program->ambient.count);
  EACH (const Source, source, program->ambient)
    say_ambient(source);

  DeclList externs = externs_of(program);
  begin_section("Externs:", !externs.count);
  EACH (Decl, decl, externs)
    say_extern(decl);

  EffectList effects = specification_effects(&proof->spec);
  begin_section("Effects, which the runtime is trusted to perform:", !effects.count);
  EACH (const Effect, effect, effects)
    say(1, effect->postcondition ? "%s, with the promise `%s`" : "%s", effect->name,
        text_replace(effect->postcondition ? effect->postcondition : "", "Prelude.", ""));

  const SolutionFile *solution = &proof->solution.file;
  begin_section("Solution, not trusted, but gated and verified:", !solution->source);
  if (solution->source)
    say(1, "%s, with %zu %s", solution->path, solution->pieces.count,
        solution->pieces.count == 1 ? "declaration" : "declarations");
  say_tools(proof->toolchain);
}
