// The program as backend/plugin/export.cs writes it: a series of `(form type part...)`, where a part is
// another such node or a word, and `-` is no type. Statements are expressions too.
//
//   (type - NAME KIND SIZE ARGUMENT...)   (type - NAME datatype (constructor - NAME (field T NAME)...)...)
//   (function T NAME INS BODY)   (const T NAME INS BODY)   (method - NAME INS OUTS BODY)
//   (extern - NAME INS OUTS)     (main - NAME)
//
// Each form of expression is described beside the function that compiles it. If the plugin meets something
// that has no form, the text is `refused ` and what that is. Either way, a last line that starts `dotnet `
// names something that Dafny's C# compiler would get wrong.
#ifndef DJINN_BACKEND_C_TREE_H
#define DJINN_BACKEND_C_TREE_H

#include "support/text.h"

#define TREE_REFUSED "refused "
#define TREE_DOTNET_FAULT "\ndotnet "

typedef struct Node {
  const char *form; // or the word itself
  const char *type; // NULL for a word
  LIST_OF(const struct Node) parts;
} Node;
typedef LIST_OF(const Node) NodeList;

// False if the brackets do not match.
bool tree_read(const char *text, NodeList *nodes);

bool node_is(const Node *node, const char *form);
const Node *node_part(const Node *node, size_t i);
const char *node_word(const Node *node, size_t i);
size_t node_number(const Node *node, size_t i);
NodeList node_parts_from(const Node *node, size_t first);

#endif
