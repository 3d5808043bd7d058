// A folder for work in progress, which goes away however djinnc ends. There is one at a time.
#ifndef DJINN_HOST_SCRATCH_H
#define DJINN_HOST_SCRATCH_H

// Makes a private folder in `parent`, and removes any there that a killed djinnc left behind. Gives its
// absolute path, free of links, or NULL with the reason in errno.
const char *scratch_open(const char *parent);
void scratch_close(void);

// From now on, a signal that ends djinnc first stops its children, erases its progress line and closes the
// folder.
void scratch_watch_signals(void);
// What such a signal then says on standard error, or NULL.
void scratch_set_farewell(const char *text);

#endif
