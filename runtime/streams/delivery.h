// Delivers the output that is still queued when the program ends.
#ifndef DJINN_RUNTIME_STREAMS_DELIVERY_H
#define DJINN_RUNTIME_STREAMS_DELIVERY_H

#include <stdbool.h>

// Then reports the failures that the program never heard of, and gives whether there were any. Safe in a
// signal handler.
bool delivery_finish(void);

#endif
