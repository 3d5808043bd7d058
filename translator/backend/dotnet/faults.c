#include "backend/dotnet/faults.h"

#include <string.h>

#include "backend/c/tree.h"

const char *dotnet_fault_in(const char *tree) {
  const char *line = strstr(tree, TREE_DOTNET_FAULT);
  if (!line)
    return NULL;
  const char *what = line + strlen(TREE_DOTNET_FAULT);
  return text_slice(what, strcspn(what, "\n"));
}
