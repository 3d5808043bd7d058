// The byte that opens each kind of entry in a recording. docs/replay.md says what follows it.
#ifndef DJINN_RUNTIME_JOURNAL_ENTRIES_H
#define DJINN_RUNTIME_JOURNAL_ENTRIES_H

typedef enum {
  ENTRY_ROUTINE = 'R',
  ENTRY_CALL = 'C',
  ENTRY_OUTPUT = 'O',
  ENTRY_ANSWER = 'A',
  ENTRY_MESSAGE = 'M',
  ENTRY_EXIT = 'X',
  ENTRY_KILLED = 'K',
} Entry;

#endif
