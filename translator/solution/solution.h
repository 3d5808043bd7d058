// A solution's declarations after the gate: what each uses, and which of them go to Dafny.
#ifndef DJINN_SOLUTION_SOLUTION_H
#define DJINN_SOLUTION_SOLUTION_H

#include "solution/file.h"
#include "verdict/assembly.h"

typedef struct Written Written;
typedef LIST_OF(Written) WrittenList;

struct Written {
  const Ruling *ruling;
  WrittenList uses, users; // by the words in their text
  bool is_left_out;        // of what Dafny sees
  const Written *cause;    // the declaration whose fault that is, perhaps this one; NULL for a stub
  bool has_failed, has_timed_out;
};

// With no file, it has obligations and nothing written.
typedef struct {
  SolutionFile file;
  PinnedList pinned;
  WrittenList written; // in the file's order
  Table by_name;       // by Dafny's names, constructors too. A stub gives way to anything else
} Solution;

// Foresees what the gate will say. What is refused or stale is reported and left out, and so is what needs
// it.
void solution_judge(Solution *solution, const Reserved *reserved, Diagnostics *diagnostics);
void solution_leave_out(Written *written);
// The gate's last rule, on the files as they will be. Gives whether it refused anything.
bool solution_leave_out_circles(Solution *solution, DafnyFileList files, Diagnostics *diagnostics);
// What has not been left out: its rulings, and its text for the verdict, which gates it again.
RulingList solution_admitted(const Solution *solution);
const Source *solution_offered(const Solution *solution);

Written *solution_find(const Solution *solution, const Pinned *pinned); // or NULL
Written *solution_written_at(const Solution *solution, Span span);      // or NULL
// `written` and the helpers that it uses, directly or through other helpers.
WrittenList written_with_helpers(Written *written);
// The helpers are listed as one obligation, which is named after the file.
const char *solution_name(const Solution *solution);

#endif
