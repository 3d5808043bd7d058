// Starts the C backend's values.
#ifndef DJINN_RUNTIME_VALUES_START_H
#define DJINN_RUNTIME_VALUES_START_H

// Comes before any other call of this folder.
void values_start(void);

#endif
