// Declarations.
#include "syntax/parse.h"

#include <string.h>

#include "support/pool.h"
#include "support/utf8.h"
#include "syntax/grammar.h"
#include "syntax/layout.h"
#include "syntax/lexer.h"

static bool is_extern(const Decl *decl) {
  return decl->kind == DECL_EXTERN_FUNC || decl->kind == DECL_EXTERN_PROC;
}

static bool declares_type(DeclKind kind) {
  return kind == DECL_DATATYPE || kind == DECL_TYPE || kind == DECL_NEWTYPE;
}

static Decl *parse_name(Parser *parser, DeclKind kind, const char *what) {
  const Token *name = expect_new_name(parser, what);
  if (is_builtin_type(name->text) && declares_type(kind))
    fail(parser, name->span, "`%s` is one of Dafny's own types, so it cannot be declared", name->text);
  else if (token_is(name, "_"))
    fail(parser, name->span, "`_` cannot be the name of %s", what);
  return MAKE(Decl, .kind = kind, .name = name->text, .span = name->span);
}

// A string that names something outside the program, as UTF-8.
static const char *parse_quoted_name(Parser *parser, const char *what) {
  if (peek(parser)->kind != TOKEN_STRING)
    fail_expected(parser, text_format("%s in double quotes", what));
  const Token *string = take(parser);
  Buffer text = {0};
  for (size_t i = 0; i < string->unit_count; i++)
    utf8_append(&text, string->units[i]);
  if (!text.length || strlen(text.data) != text.length)
    fail(parser, string->span, "%s cannot be empty or hold a NUL", what);
  return buffer_text(&text);
}

// ---- Parts of headers

// characteristic = "==" | "!" "new" | "0" | "00"
static const char *parse_characteristic(Parser *parser) {
  if (accept_token(parser, "!")) {
    expect(parser, "new");
    return "!new";
  }
  if (!token_is_among(peek(parser), "= == 0 00"))
    fail_expected(parser, "`==`, `!new`, `0` or `00`");
  const Token *token = take(parser);
  return token_is(token, "=") ? "==" : token->text;
}

// type_parameters = ["<" type_parameter {"," type_parameter} ">"]
// type_parameter  = ["+" | "-" | "*" | "!"] name {"(" characteristic {"," characteristic} ")"}
static void parse_type_parameters(Parser *parser, Decl *decl) {
  if (!accept_token(parser, "<"))
    return;
  do {
    const Token *sign = token_is_among(peek(parser), "+ - * !") ? take(parser) : NULL;
    if (sign && !declares_type(decl->kind))
      fail(parser, sign->span, "only the parameter of a type has a variance");
    const Token *name = expect_new_name(parser, "a type parameter");
    if (is_builtin_type(name->text) || token_is(name, "_"))
      fail(parser, name->span, "`%s` cannot be the name of a type parameter", name->text);
    TypeParameter *parameter =
        MAKE(TypeParameter, .name = name->text, .span = name->span, .variance = sign ? sign->text : NULL);
    while (at(parser, "("))
      for (Bracket bracket = open_bracket(parser, "("); next_item(parser, &bracket);)
        PUSH(parameter->characteristics, parse_characteristic(parser));
    PUSH(decl->type_parameters, parameter);
  } while (accept_token(parser, ","));
  expect_closing_angle(parser);
}

// name ":" type
static Var *parse_typed_variable(Parser *parser, VarKind kind) {
  Var *var = parse_variable(parser, kind, true);
  if (var->type)
    return var;
  if (peek(parser)->kind == TOKEN_NAME)
    fail(parser, var->span, "the name comes first, then its type: `%s: %s`", peek(parser)->text, var->name);
  fail(parser, var->span, "`%s` needs a type, as in `%s: int`", var->name, var->name);
  return var;
}

// parameter = ["out" | "inout"] name ":" type ["[" expression "]"]
static Var *parse_parameter(Parser *parser, const Decl *decl) {
  const Token *first = peek(parser);
  Passing passing = PASS_IN;
  if (token_is_among(first, "out inout") && peek_ahead(parser, 1)->kind == TOKEN_NAME) {
    passing = token_is(take(parser), "out") ? PASS_OUT : PASS_INOUT;
    if (!is_extern(decl))
      fail(parser, first->span, "only an extern has `%s` parameters; give the value as the result",
           first->text);
  }
  Var *var = parse_typed_variable(parser, VAR_PARAMETER);
  var->passing = passing;
  if (at(parser, "[")) {
    if (passing != PASS_OUT)
      fail(parser, peek(parser)->span,
           "only an extern's `out` parameter has a size: `out name: bytes[size]`");
    Bracket bracket = open_bracket(parser, "[");
    var->size = parse_expression(parser);
    close_bracket(parser, &bracket);
  }
  seek_advice(parser, AFTER_PARAMETER);
  return var;
}

// parameters = "(" [(parameter | "...") {"," (parameter | "...")}] ")"
static void parse_parameters(Parser *parser, Decl *decl) {
  for (Bracket bracket = open_bracket(parser, "("); next_item(parser, &bracket);) {
    if (!at(parser, "...")) {
      PUSH(decl->parameters, parse_parameter(parser, decl));
      decl->fixed_parameter_count += !decl->is_variadic;
      continue;
    }
    if (!is_extern(decl) || decl->is_variadic)
      fail(parser, peek(parser)->span, "`...` may stand only in an extern's parameters, and only once");
    decl->is_variadic = true;
    (void)take(parser);
  }
}

// Tells `-> r: int` from `-> int: result = 1`, a bare type with a block of one line.
static bool at_named_result(Parser *parser) {
  if (!token_is(peek_ahead(parser, 1), ":"))
    return false;
  const Token *next = peek_ahead(parser, 2);
  if (token_is(next, "result") ||
      (next->kind != TOKEN_NAME && !token_is_among(next, "( seq set multiset map iset imap")))
    return false;
  const Token *after = scan_type(next);
  return !after || is_builtin_type(next->text) || token_is(after - 1, ">") || after->starts_line ||
         after->kind == TOKEN_NAME || token_starts_clause(after) || token_is_among(after, ": , [ {");
}

// result = "->" [name ":"] type
static void parse_result(Parser *parser, Decl *decl) {
  if (!accept_token(parser, "->")) {
    bool is_optional = decl->kind == DECL_PROC || decl->kind == DECL_EXTERN_PROC;
    if (!is_optional || at(parser, "returns"))
      fail_expected(parser, "the result, as in `-> r: int`");
    return;
  }
  join_if_indented(parser);
  if (at(parser, "(") && token_is(peek_ahead(parser, 2), ":"))
    fail(parser, peek(parser)->span,
         "there is one result, with no parentheses; several values make a tuple, "
         "`-> r: (int, int)`");
  if (at_named_result(parser)) {
    decl->result = parse_typed_variable(parser, VAR_RESULT);
  } else {
    Type *type = parse_type(parser);
    decl->result = MAKE(Var, .kind = VAR_RESULT, .name = "result", .span = type->span, .type = type);
  }
  seek_advice(parser, AFTER_RESULT);
}

static void set_once(Parser *parser, const Token *word, bool *flag, bool is_allowed, const char *owner) {
  if (!is_allowed)
    fail(parser, word->span, "`%s` is a clause of %s only", word->text, owner);
  else if (*flag)
    fail(parser, word->span, "`%s` is given twice", word->text);
  *flag = true;
}

static void parse_foreign_name(Parser *parser, const Token *word, Decl *decl) {
  const char **name = token_is(word, "from") ? &decl->library : &decl->c_symbol;
  bool is_given = *name != NULL;
  set_once(parser, word, &is_given, is_extern(decl), "an extern");
  *name = parse_quoted_name(parser, token_is(word, "from") ? "a library's name" : "a symbol's name");
}

static bool at_clause(Parser *parser) {
  const Token *next = parser->token;
  // A line that starts with `invariant` at the margin is the next declaration.
  if (token_starts_clause(next) && !(token_is(next, "invariant") && next->starts_line && !next->indent))
    return join_at(parser, next->text);
  return false;
}

// clause = ("requires" | "ensures") expression | "decreases" measure | "total" | "noreturn"
//        | ("from" | "symbol") string | "errno" | "blocking"
static void parse_clause(Parser *parser, Decl *decl) {
  const Token *word = take(parser);
  if (token_is(word, "requires"))
    PUSH(decl->requires, parse_expression(parser));
  else if (token_is(word, "ensures"))
    PUSH(decl->ensures, parse_expression(parser));
  else if (token_is(word, "decreases") && !is_extern(decl))
    parse_measure(parser, &decl->decreases);
  else if (token_is(word, "total"))
    set_once(parser, word, &decl->is_total, decl->kind == DECL_REL, "a rel");
  else if (token_is(word, "noreturn"))
    set_once(parser, word, &decl->is_noreturn, decl->kind == DECL_PROC, "a proc with a body");
  else if (token_is(word, "errno"))
    set_once(parser, word, &decl->has_errno, is_extern(decl), "an extern");
  else if (token_is(word, "blocking"))
    set_once(parser, word, &decl->is_blocking, is_extern(decl), "an extern");
  else if (token_is_among(word, "from symbol"))
    parse_foreign_name(parser, word, decl);
  else if (token_is(word, "decreases"))
    fail(parser, word->span, "an extern has no body, so it takes no `decreases`");
  else
    fail(parser, word->span, "`invariant` is a clause of a loop; here, write `requires` or `ensures`");
}

// ---- Declarations

// name type_parameters parameters [result] {clause}, and then a body unless it is an extern
static Decl *parse_routine(Parser *parser, DeclKind kind, const char *what) {
  Decl *decl = parse_name(parser, kind, what);
  parse_type_parameters(parser, decl);
  parse_parameters(parser, decl);
  parse_result(parser, decl);
  while (at_clause(parser))
    parse_clause(parser, decl);
  if (!is_extern(decl))
    decl->body = parse_body(parser);
  else if (at(parser, ":"))
    fail(parser, peek(parser)->span, "an extern has no body, so it takes no `:`");
  return decl;
}

// "extern" ("func" | "proc") ...
static Decl *parse_extern(Parser *parser) {
  bool is_func = accept_token(parser, "func");
  if (!is_func && !accept_token(parser, "proc"))
    fail_expected(parser, "`func` or `proc`");
  return parse_routine(parser, is_func ? DECL_EXTERN_FUNC : DECL_EXTERN_PROC, "an extern");
}

// "global" name ":" type "=" expression
static Decl *parse_global(Parser *parser) {
  Var *var = parse_typed_variable(parser, VAR_GLOBAL);
  Decl *decl = MAKE(Decl, .kind = DECL_GLOBAL, .name = var->name, .span = var->span, .var = var);
  if (text_equal(var->name, "_"))
    fail(parser, var->span, "`_` cannot be the name of a global");
  seek_advice(parser, AFTER_GLOBAL);
  if (!accept_token(parser, "="))
    fail_expected(parser, "`=` and the global's first value");
  decl->value = parse_expression(parser);
  return decl;
}

// "const" name [":" type] (":=" | "=") expression
static Decl *parse_const(Parser *parser) {
  Decl *decl = parse_name(parser, DECL_CONST, "a const");
  if (accept_token(parser, ":"))
    decl->type = parse_type(parser);
  if (!accept_token(parser, ":=") && !accept_token(parser, "="))
    fail_expected(parser, "`:=` and the const's value");
  decl->value = parse_expression(parser);
  return decl;
}

// field = ["ghost"] [name ":"] type
static Var *parse_field(Parser *parser) {
  bool is_ghost = at(parser, "ghost") && scan_type(parser->token + 1) && accept_token(parser, "ghost");
  Var *field;
  if (token_is(peek_ahead(parser, 1), ":")) {
    field = parse_typed_variable(parser, VAR_FIELD);
  } else {
    Type *type = parse_type(parser);
    field = MAKE(Var, .kind = VAR_FIELD, .span = type->span, .type = type);
  }
  field->is_ghost = is_ghost;
  seek_advice(parser, AFTER_PARAMETER);
  return field;
}

// constructor = name ["(" [field {"," field}] ")"]
static Constructor *parse_constructor(Parser *parser) {
  join_if_indented(parser);
  const Token *name = expect_new_name(parser, "a constructor");
  if (token_is(name, "_"))
    fail(parser, name->span, "`_` cannot be the name of a constructor");
  Constructor *constructor = MAKE(Constructor, .name = name->text, .span = name->span);
  if (at(parser, "("))
    for (Bracket bracket = open_bracket(parser, "("); next_item(parser, &bracket);)
      PUSH(constructor->fields, parse_field(parser));
  return constructor;
}

static bool accept_joined(Parser *parser, const char *text) {
  return join_at(parser, text) && accept_token(parser, text);
}

// "datatype" name type_parameters "=" ["|"] constructor {"|" constructor}
static Decl *parse_datatype(Parser *parser) {
  Decl *decl = parse_name(parser, DECL_DATATYPE, "a datatype");
  parse_type_parameters(parser, decl);
  if (!accept_joined(parser, "="))
    fail_expected(parser, "`=` and the constructors");
  (void)accept_joined(parser, "|");
  do
    PUSH(decl->constructors, parse_constructor(parser));
  while (accept_joined(parser, "|"));
  seek_advice(parser, AFTER_TYPE_DECLARATION);
  return decl;
}

// ("type" | "newtype") name type_parameters "=" (type | name [":" type] "|" expression [witness])
// witness = "witness" ("*" | expression)
static Decl *parse_type_declaration(Parser *parser, DeclKind kind) {
  Decl *decl = parse_name(parser, kind, "a type");
  parse_type_parameters(parser, decl);
  expect(parser, "=");
  join_if_indented(parser);
  if (!token_is_among(peek_ahead(parser, 1), ": |")) {
    decl->type = parse_type(parser);
    seek_advice(parser, AFTER_TYPE_DECLARATION);
    return decl;
  }
  decl->var = parse_variable(parser, VAR_BOUND, true);
  if (!decl->var->type && 'A' <= *decl->var->name && *decl->var->name <= 'Z')
    fail(parser, decl->var->span, "a choice between constructors is a `datatype`");
  if (!accept_joined(parser, "|"))
    fail_expected(parser, "`|` and a condition");
  decl->value = parse_expression(parser);
  if (accept_joined(parser, "witness")) {
    decl->may_be_empty = accept_token(parser, "*");
    decl->witness = decl->may_be_empty ? NULL : parse_expression(parser);
  }
  seek_advice(parser, AFTER_TYPE_DECLARATION);
  return decl;
}

// "include" string
static void parse_include(Parser *parser) {
  const char *path = parse_quoted_name(parser, "a file's name");
  expect_line_end(parser);
  if (!failed(parser))
    PUSH(parser->parsed->includes, MAKE(Include, .path = path, .span = span_from(parser, parser->line),
                                        .position = parser->parsed->decls.count));
}

static const char DECLARATION_WORDS[] =
    "func rel proc extern global invariant const datatype type newtype include";

// NULL for an `include`.
static Decl *parse_declaration(Parser *parser) {
  const Token *word = take(parser);
  if (token_is(word, "func"))
    return parse_routine(parser, DECL_FUNC, "a func");
  if (token_is(word, "rel"))
    return parse_routine(parser, DECL_REL, "a rel");
  if (token_is(word, "proc"))
    return parse_routine(parser, DECL_PROC, "a proc");
  if (token_is(word, "extern"))
    return parse_extern(parser);
  if (token_is(word, "global"))
    return parse_global(parser);
  if (token_is(word, "invariant"))
    return MAKE(Decl, .kind = DECL_INVARIANT, .span = word->span, .value = parse_expression(parser));
  if (token_is(word, "const"))
    return parse_const(parser);
  if (token_is(word, "datatype"))
    return parse_datatype(parser);
  if (token_is_among(word, "type newtype"))
    return parse_type_declaration(parser, token_is(word, "type") ? DECL_TYPE : DECL_NEWTYPE);
  parse_include(parser);
  return NULL;
}

// A line outside any declaration. After a failure, it is likely to be more of what failed.
static void refuse_line(Parser *parser) {
  const Token *first = parser->token;
  const char *hint = first->indent || !parser->adviser ? NULL : parser->adviser->for_declaration(first);
  if (hint)
    fail(parser, first->span, "%s", hint);
  else if (first->kind == TOKEN_BAD)
    fail_expected(parser, "a declaration");
  else if (follows_failure(parser))
    skip_line_and_block(parser);
  else if (objection_to_leading_operator(first))
    fail(parser, first->span, "%s", objection_to_leading_operator(first));
  else if (first->indent)
    fail(parser, first->span,
         "unexpected indentation: this line is in no block, and a declaration starts at "
         "the left margin");
  else if (token_starts_clause(first))
    fail(parser, first->span, "`%s` belongs in a header, before the `:` that opens the body", first->text);
  else
    fail(parser, first->span,
         "expected a declaration, such as `func`, `proc`, `const` or `datatype`; the "
         "program's steps are indented under `proc main():`");
}

Parsed parse_source(const Source *source, const SyntaxAdviser *adviser, Diagnostics *diagnostics) {
  Parsed parsed = {0};
  Parser parser = {.parsed = &parsed,

                   .adviser = adviser,
                   .diagnostics = diagnostics,
                   .token = lex(source, adviser, diagnostics)};
  while (parser.token->kind != TOKEN_END) {
    begin_line(&parser);
    parser.first_indented = NULL;
    Decl *decl = NULL;
    if (parser.line->indent || !token_is_among(parser.line, DECLARATION_WORDS)) {
      refuse_line(&parser);
    } else {
      decl = parse_declaration(&parser);
      expect_line_end(&parser);
    }
    if (failed(&parser)) {
      parser.failure.ends_declaration = true;
      (void)recover(&parser);
    } else if (decl) {
      PUSH(parsed.decls, decl);
    }
  }
  return parsed;
}
