// The words for an error.
#ifndef DJINN_RUNTIME_CORE_ERRORS_H
#define DJINN_RUNTIME_CORE_ERRORS_H

// Describes an errno in ASCII, whatever the locale. Safe in a signal handler.
const char *djinn_error_message(int error);

#endif
