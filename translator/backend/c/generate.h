// From the exported program to C.
#ifndef DJINN_BACKEND_C_GENERATE_H
#define DJINN_BACKEND_C_GENERATE_H

// The C defines djinn_program. NULL if something cannot be compiled, and then `refusal` says what.
const char *generate_c(const char *tree, const char **refusal);

#endif
