#include "search/focus.h"

#include "explain/obligations.h"
#include "support/pool.h"
#include "support/report.h"

// ---- Choosing

static void add_helpers(Focus *focus, Written *written) {
  WrittenList all = written_with_helpers(written);
  EACH (Written, helper, all)
    if (!helper->ruling->pinned)
      PUSH_NEW(focus->helpers, helper);
}

static void report_unknown(const Proof *proof, const char *name) {
  enum { MOST_SHOWN = 30 };
  Strings names = {0};
  EACH (Obligation, obligation, proof->obligations)
    if (proof->obligations.count <= MOST_SHOWN || text_starts_with(name, obligation->owner))
      PUSH(names, obligation->name);
  report_error("`%s` is no obligation, and no helper in the solution\n%s", name,
               names.count ? text_format("Choose from: %s", text_join(names, " "))
                           : "`djinnc status` lists the obligations.");
}

Focus *focus_on(Proof *proof, Strings names) {
  Solution *solution = &proof->solution;
  Focus *focus = MAKE(Focus, .names = names);
  EACH (const char, name, names) {
    const Obligation *obligation = obligation_named(proof, name);
    Written *written =
        obligation ? solution_find(solution, obligation->pinned) : table_get(&solution->by_name, name);
    if (!obligation && (!written || written->ruling->pinned)) {
      report_unknown(proof, name);
      return NULL;
    }
    if (written)
      add_helpers(focus, written);
    if (!obligation)
      PUSH(proof->obligations, MAKE(Obligation, .name = name, .owner = solution_name(solution),
                                    .span = written->ruling->piece->span, .is_written = true));
    else if (obligation->decl)
      PUSH(focus->owners, (Decl *)obligation->decl);
  }
  return focus;
}

bool focus_covers(const Focus *focus, const Mark *owner) {
  if (!focus || !owner)
    return true;
  EACH (Written, helper, focus->helpers) {
    Span name = helper->ruling->piece->span;
    if (owner->span.source == name.source && owner->span.start == name.start)
      return true;
  }
  return owner->obligation && strings_contain(focus->names, owner->obligation);
}

// ---- Dividing the files. Text is blanked rather than cut, so that the marks fit both halves.

static void move_text(Buffer *to, Buffer *from, const Mark *mark) {
  for (size_t at = mark->start; at < mark->end; at++) {
    to->data[at] = from->data[at];
    from->data[at] = from->data[at] == '\n' ? '\n' : ' ';
  }
}

// What a proc's proofs know depends on which of its guesses stand, so those are tried too.
static bool is_wanted(const Focus *focus, const Mark *outermost, const Mark *mark) {
  return (mark->obligation && focus_covers(focus, mark)) ||
         (mark->refuted && HAS(focus->owners, outermost->decl));
}

// Gives the half that is verified, or NULL if that is empty.
static DafnyFile *divide(const Focus *focus, DafnyFile *rest) {
  DafnyFile *chosen = pool_copy(rest, sizeof *rest);
  Buffer text = rest->out.text;
  chosen->name = text_format("only_%s", rest->name);
  chosen->out.text.data = text_slice(text.data, text.length);
  rest->out.text.data = text_slice(text.data, text.length);
  for (size_t at = 0; at < text.length; at++)
    chosen->out.text.data[at] = text.data[at] == '\n' ? '\n' : ' ';
  const Mark *outermost = NULL, *moved = NULL;
  EACH (Mark, mark, rest->out.marks) {
    if (!outermost || mark->start >= outermost->end)
      outermost = mark;
    if (outermost != moved && is_wanted(focus, outermost, mark))
      move_text(&chosen->out.text, &rest->out.text, moved = outermost);
  }
  return moved ? chosen : NULL;
}

DafnyFileList focus_narrow(const Focus *focus, DafnyFileList files) {
  DafnyFileList narrowed = {0};
  DafnyFile *root = MAKE(DafnyFile, .name = "only.dfy");
  EACH (DafnyFile, file, files) {
    DafnyFile *rest = pool_copy(file, sizeof *file);
    PUSH(narrowed, rest);
    if (file->is_included)
      continue;
    DafnyFile *chosen = divide(focus, rest);
    if (chosen)
      PUSH(narrowed, chosen);
    rest->is_included = true;
    emit(&root->out, "include \"%s\"\n", rest->name);
  }
  PUSH(narrowed, root);
  return narrowed;
}
