// Linked into a copy of djinnc with --wrap, this makes the defaults cheat: they gain the text in PLANTED.
#include <stdlib.h>

#include "defaults/defaults.h"

void __real_defaults_emit_funcs(const Defaults *defaults, Out *out, Out *unread);
void __wrap_defaults_emit_funcs(const Defaults *defaults, Out *out, Out *unread);

void __wrap_defaults_emit_funcs(const Defaults *defaults, Out *out, Out *unread) {
  __real_defaults_emit_funcs(defaults, out, unread);
  const char *planted = getenv("PLANTED");
  emit(out, "%s\n", planted ? planted : "");
}
