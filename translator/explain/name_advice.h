// What a user may have meant by a name that means nothing, or that means less than it seems to.
#ifndef DJINN_EXPLAIN_NAME_ADVICE_H
#define DJINN_EXPLAIN_NAME_ADVICE_H

#include "check/check.h"

extern const NameAdviser name_adviser;

#endif
