#include "backend/dotnet_faults.h"

#include <string.h>

#include "backend/c/tree.h"

// It leaves out the brackets around what is rotated.
static bool rotates_an_operation(const Node *node) {
  if (node->type && text_starts_with(node->form, "Rotate")) {
    const Node *rotated = node_part(node, 0);
    if (!node_is(rotated, "var") && !node_is(rotated, "call") && !node_is(rotated, "index") &&
        !node_is(rotated, "field") && !node_is(rotated, "literal"))
      return true;
  }
  EACH (const Node, part, node->parts)
    if (rotates_an_operation(part))
      return true;
  return false;
}

const char *dotnet_fault_in(const char *tree) {
  if (text_starts_with(tree, TREE_REFUSED))
    return strstr(tree, "no equality at run time") ? tree + strlen(TREE_REFUSED) : NULL;
  NodeList routines = {0};
  (void)tree_read(tree, &routines);
  EACH (const Node, routine, routines)
    if (rotates_an_operation(routine))
      return text_format("the rotation of an operator's result, in `%s`; put that in a variable first",
                         node_word(routine, 0));
  return NULL;
}
