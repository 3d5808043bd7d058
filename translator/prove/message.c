#include "prove/message.h"

#include <string.h>

#include "lower/names.h"

Place place_of(DafnyFileList files, const DafnyMessage *message) {
  Place place = {0};
  EACH (DafnyFile, file, files) {
    if (!message->file || !text_equal(file->path, message->file))
      continue;
    if (file->ambient) {
      place.is_ambient = true;
      place.owner = file->out.marks.items[0];
      place.span = span_at(file->ambient, message->line > 1 ? message->line - 1 : 1, message->column);
      return place;
    }
    for (size_t i = file->out.marks.count; i--;) {
      const Mark *mark = file->out.marks.items[i];
      if (mark->start > message->start || message->start >= mark->end || message->end > mark->end)
        continue;
      PUSH(place.marks, mark);
      if (!place.span.source)
        place.span = mark->span;
      if (!place.owner && (mark->obligation || mark->decl))
        place.owner = mark;
    }
  }
  return place;
}

const Mark *place_find(Place place, bool (*has)(const Mark *mark)) {
  EACH (const Mark, mark, place.marks)
    if (has(mark))
      return mark;
  return NULL;
}

bool mentions(const DafnyMessage *message, const char *words) {
  return strstr(message->text, words);
}

bool is_guess(const Mark *mark) {
  return mark->refuted;
}

bool is_assertion(const DafnyMessage *message) {
  return mentions(message, "assertion might not hold") ||
         mentions(message, "postcondition could not be proved");
}

bool is_time_out(const DafnyMessage *message) {
  return mentions(message, "timed out") || mentions(message, "out of resource");
}

const char *in_source_terms(const DafnyMessage *message) {
  const char *text = text_replace(names_restore(message->text), "seq<char>", "string");
  return text_replace(text_replace(text, "arguments to ==>", "arguments to =>"), "Support.", "");
}
