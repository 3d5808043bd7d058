#include "host/printing.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

#include "host/columns.h"
#include "support/utf8.h"

enum {
  SHOWN_BEFORE = 80, // characters of a long line before the caret
  SHOWN_IN_ALL = 140,
  TAB_WIDTH = 4,
};

// ---- Showing text that users wrote

// Controls, and the invisible characters that reorder or break a line.
static bool is_unsafe(uint32_t c) {
  return c < 0x20 || (0x7F <= c && c < 0xA0) || c == 0x061C || c == 0x200B || c == 0x200E || c == 0x200F ||
         (0x2028 <= c && c <= 0x202E) || (0x2060 <= c && c <= 0x206F) || c == 0xFEFF;
}

// Shows the character at `*at` and steps past it. The result is the number of columns that it takes.
static size_t add_character(Buffer *out, const char **at, const char *end) {
  uint32_t c;
  size_t size = utf8_read(*at, (size_t)(end - *at), &c), before = out->length;
  const char *start = *at;
  *at += size ? size : 1;
  if (!size) {
    buffer_printf(out, "<0x%02X>", (unsigned char)*start);
  } else if (c == '\t') {
    buffer_printf(out, "%*s", TAB_WIDTH, "");
  } else if (is_unsafe(c)) {
    buffer_printf(out, "<U+%04X>", c);
  } else {
    buffer_add_bytes(out, start, size);
    int width = wcwidth((wchar_t)c);
    return width < 0 ? 1 : (size_t)width;
  }
  return out->length - before;
}

// `newline` is what to write for one; if it is NULL, a newline is shown like any other control.
static void add_visibly(Buffer *out, const char *text, const char *newline) {
  for (const char *end = text + strlen(text); text < end;) {
    if (*text == '\n' && newline) {
      buffer_add(out, newline);
      text++;
    } else {
      (void)add_character(out, &text, end);
    }
  }
}

// ---- Printing

typedef struct {
  Buffer out;
  bool is_coloured;
} Printer;

static void set_style(Printer *printer, const char *style) {
  if (printer->is_coloured)
    buffer_printf(&printer->out, "\033[%sm", style);
}

static const struct {
  const char *name, *style;
} SEVERITIES[] = {
    [SEVERITY_ERROR] = {"error", "1;31"},
    [SEVERITY_WARNING] = {"warning", "1;35"},
    [SEVERITY_NOTE] = {"note", "1;36"},
};

static void add_excerpt(Printer *printer, Span span, const char *style) {
  Buffer *out = &printer->out, marks = {0};
  const char *text = span.source->text, *end = text + span.source->length;
  const char *caret = span.start < span.source->length ? text + span.start : end, *at = caret;
  for (size_t shown = 0; at > text && at[-1] != '\n' && shown < SHOWN_BEFORE;)
    shown += !utf8_is_continuation(*--at);
  const char *cut = at > text && at[-1] != '\n' ? "..." : "";
  const char *number = text_format("%5zu", span_line(span));

  buffer_printf(out, "%s | %s", number, cut);
  size_t offset = strlen(cut);
  while (at < caret)
    offset += add_character(out, &at, end);
  buffer_add(&marks, "^");
  for (size_t width = 0; at < end && *at != '\n' && offset + width < SHOWN_IN_ALL;) {
    bool is_marked = (size_t)(at - text) < span.end;
    width += add_character(out, &at, end);
    while (is_marked && marks.length < width)
      buffer_add(&marks, "~");
  }
  buffer_printf(out, "%s\n%*s | %*s", at < end && *at != '\n' ? "..." : "", (int)strlen(number), "",
                (int)offset, "");
  set_style(printer, style);
  buffer_add(out, marks.data);
  set_style(printer, "0");
  buffer_add(out, "\n");
}

static void add_diagnostic(Printer *printer, const Diagnostic *diagnostic) {
  Buffer *out = &printer->out;
  Span span = diagnostic->span;
  const char *style = SEVERITIES[diagnostic->severity].style;
  set_style(printer, "1");
  if (span.source) {
    add_visibly(out, span.source->path, NULL);
    buffer_printf(out, ":%zu:%zu: ", span_line(span), span_column(span));
  } else {
    buffer_add(out, diagnostic->severity == SEVERITY_NOTE ? "  " : "djinnc: ");
  }
  set_style(printer, style);
  buffer_printf(out, "%s: ", SEVERITIES[diagnostic->severity].name);
  set_style(printer, "0");
  // Further lines are indented, so that none can pass for a diagnostic of its own.
  add_visibly(out, diagnostic->message, "\n    ");
  buffer_add(out, "\n");
  if (span.source)
    add_excerpt(printer, span, style);
  EACH (Diagnostic, note, diagnostic->notes)
    add_diagnostic(printer, note);
}

// Files come in the order in which they were first complained of, and whatever is nowhere comes last.
static bool comes_before(SourceList files, Span a, Span b) {
  return a.source == b.source ? a.start < b.start : INDEX_OF(files, a.source) < INDEX_OF(files, b.source);
}

// An insertion sort, since the list is short and ties must keep their order.
static void sort(Diagnostics *diagnostics) {
  SourceList files = {0};
  EACH (Diagnostic, diagnostic, diagnostics->list)
    if (diagnostic->span.source)
      PUSH_NEW(files, diagnostic->span.source);
  Diagnostic **items = diagnostics->list.items;
  for (size_t i = 1; i < diagnostics->list.count; i++) {
    Diagnostic *moved = items[i];
    size_t at = i;
    for (; at > 0 && comes_before(files, moved->span, items[at - 1]->span); at--)
      items[at] = items[at - 1];
    items[at] = moved;
  }
}

static bool wants_colour(FILE *stream) {
  const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
  return isatty(fileno(stream)) && !(refusal && *refusal) && !(terminal && text_equal(terminal, "dumb"));
}

void diag_flush(Diagnostics *diagnostics, FILE *stream) {
  if (!diagnostics->list.count)
    return;
  sort(diagnostics);
  // The text is UTF-8 whatever the user's locale is, and wcwidth must know that.
  locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), usual = uselocale(unicode);
  Printer printer = {.is_coloured = wants_colour(stream)};
  EACH (Diagnostic, diagnostic, diagnostics->list)
    add_diagnostic(&printer, diagnostic);
  if (diagnostics->omitted_count)
    buffer_printf(&printer.out, "djinnc: note: %zu more not shown\n", diagnostics->omitted_count);
  (void)uselocale(usual);
  if (unicode)
    freelocale(unicode);
  (void)fputs(buffer_text(&printer.out), stream);
  (void)fflush(stream);
  diagnostics->list.count = diagnostics->omitted_count = 0;
}
