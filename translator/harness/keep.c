#include "harness/keep.h"

#include <stdio.h>

#include "host/printing.h"
#include "host/progress.h"
#include "support/pool.h"
#include "syntax/load.h"

void narrate(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *message = text_vformat(format, arguments);
  va_end(arguments);
  progress_clear();
  (void)fprintf(stderr, "djinnc: %s\n", message);
}

Draft users_solution(const Order *order) {
  return (Draft){order->solution->bytes, order->solution->length};
}

bool keep_solution(const Order *order, Draft draft) {
  static bool is_users_own = true;
  SolutionFile *file = order->solution;
  if (draft_equal(draft, users_solution(order)))
    return true;
  SolutionFile new_file = {
      .path = file->path, .bytes = draft.bytes ? draft.bytes : "", .length = draft.length};
  Diagnostics diagnostics = {0};
  const char *backup = is_users_own && file->bytes ? solution_file_back_up(file, &diagnostics) : "";
  bool is_kept = backup && solution_file_replace(file, new_file.bytes, new_file.length, &diagnostics);
  progress_clear();
  diag_flush(&diagnostics, stderr);
  if (!is_kept) {
    const char *spare = solution_file_back_up(&new_file, &diagnostics);
    if (spare)
      narrate("the new solution is in %s instead", spare);
    return false;
  }
  if (*backup)
    narrate("the earlier solution is now %s", backup);
  is_users_own = false;
  *file = new_file;
  return true;
}

static bool are_same(SourceList a, SourceList b) {
  bool is_same = a.count == b.count;
  for (size_t i = 0; is_same && i < a.count; i++)
    is_same = text_equal(a.items[i]->text, b.items[i]->text);
  return is_same;
}

bool specification_is_unchanged(const Order *order) {
  const char *path = order->program->sources.items[0]->path;
  const Program *now = program_load(path, NULL, NEW(Diagnostics));
  if (are_same(now->sources, order->program->sources) && are_same(now->ambient, order->program->ambient))
    return true;
  report_error("%s or a file that it includes has changed since this command began\n"
               "The solution was judged against the earlier text. If the change is not yours, undo it.",
               path);
  return false;
}
