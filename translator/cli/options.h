// The command line: its commands, their options and their help.
#ifndef DJINN_CLI_OPTIONS_H
#define DJINN_CLI_OPTIONS_H

#include "prove/prove.h"

typedef enum {
  ACTION_NONE, // help or the version has been printed
  ACTION_CHECK,
  ACTION_TRANSLATE,
  ACTION_VERIFY,
  ACTION_STATUS,
  ACTION_BUILD,
  ACTION_RUN,
  ACTION_AUDIT,
  ACTION_TOOLS,
} Action;

typedef struct {
  Action action;
  const char *program; // NULL for `tools`
  const char *output;  // -o, or NULL
  const char *backend; // --backend, or NULL
  Strings links;
  bool wants_json, wants_all, is_forced;
  Strings only;      // the names given with --only
  Strings arguments; // for the program that `run` starts
} Options;

// `words` leaves out djinnc's own name. Wrong usage is reported on standard error.
Status options_parse(Strings words, Options *options);

#endif
