// The command line, the environment and the exit status.
#ifndef DJINN_IO_PROCESS_H
#define DJINN_IO_PROCESS_H

// Keeps the command line of `main` for the effect `args`.
void process_keep_arguments(int argc, char **argv);

#endif
