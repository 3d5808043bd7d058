// What the user's environment chooses: folders, programs and numbers.
#ifndef DJINN_HOST_ENVIRONMENT_H
#define DJINN_HOST_ENVIRONMENT_H

// The variable's value, or NULL if it is unset or empty.
const char *setting_text(const char *name);
// Its value as a whole number: `usual` if there is none, and -1 if it is not one from `least` to `most`.
long long setting_number(const char *name, long long usual, long long least, long long most);

const char *home_folder(void); // or NULL
// djinnc's folder of one kind for this user: the one that the variable `own` names, else `djinn` in the one
// that `xdg` names, else in `home_part` under the home folder. It need not exist. A failure is reported.
const char *user_folder(const char *own, const char *xdg, const char *home_part);
// The absolute path of the program that `name` would run, or NULL.
const char *find_program(const char *name);

#endif
