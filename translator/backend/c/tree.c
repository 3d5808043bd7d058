#include "backend/c/tree.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "support/pool.h"

#define SPACES " \n"

static const char *read_word(const char **at) {
  *at += strspn(*at, SPACES);
  size_t length = strcspn(*at, SPACES "()");
  *at += length;
  return text_slice(*at - length, length);
}

// Stops at a closing bracket or at the end.
static bool read_parts(const char **at, Node *parent) {
  while (*(*at += strspn(*at, SPACES)) && **at != ')') {
    Node *node = NEW(Node);
    bool is_word = **at != '(';
    *at += !is_word;
    node->form = read_word(at);
    if (!is_word) {
      node->type = read_word(at);
      if (!read_parts(at, node) || **at != ')')
        return false;
      ++*at;
    }
    PUSH(parent->parts, node);
  }
  return true;
}

bool tree_read(const char *text, NodeList *nodes) {
  Node top = {0};
  const char *fault = strstr(text, TREE_DOTNET_FAULT);
  text = fault ? text_slice(text, (size_t)(fault - text)) : text;
  bool is_whole = read_parts(&text, &top) && !*text;
  *nodes = node_parts_from(&top, 0);
  return is_whole;
}

bool node_is(const Node *node, const char *form) {
  return node->type && text_equal(node->form, form);
}

const Node *node_part(const Node *node, size_t i) {
  assert(i < node->parts.count);
  return node->parts.items[i];
}

const char *node_word(const Node *node, size_t i) {
  return node_part(node, i)->form;
}

size_t node_number(const Node *node, size_t i) {
  return strtoul(node_word(node, i), NULL, 10);
}

NodeList node_parts_from(const Node *node, size_t first) {
  size_t count = node->parts.count > first ? node->parts.count - first : 0;
  return (NodeList){count ? node->parts.items + first : NULL, count, count};
}
