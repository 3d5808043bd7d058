// Usage: compile_tree TREE DIRECTORY ARCHIVE COMPILER
// Builds DIRECTORY/program from the export of a plain Dafny program. The status is 1 if that is refused.
#include <stdio.h>

#include "backend/c/build.h"
#include "backend/c/generate.h"
#include "support/files.h"
#include "support/pool.h"

int main(int argc, char **argv) {
  const char *tree = argc == 5 ? file_read(argv[1], NULL) : NULL, *refusal = NULL;
  if (!tree)
    return 2;
  const char *source = generate_c(tree, &refusal);
  Toolchain toolchain = {.runtime_archive = argv[3], .c_compiler = argv[4]};
  int status = !source                                                                      ? 1
               : backend_c_build(&toolchain, argv[2], source, &(ForeignCode){0}, "program") ? 0
                                                                                            : 3;
  if (!source)
    (void)fprintf(stderr, "refused %s\n", refusal);
  pool_release();
  return status;
}
