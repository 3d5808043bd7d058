// Types, and the words that their values take. runtime/values/object.h says what a word holds.
#ifndef DJINN_BACKEND_C_LAYOUT_H
#define DJINN_BACKEND_C_LAYOUT_H

#include "backend/c/tree.h"
#include "support/table.h"

typedef enum {
  LAYOUT_BOOL,
  LAYOUT_CHAR,
  LAYOUT_UNSIGNED, // a newtype or a bit-vector that fits a word
  LAYOUT_INT,      // or a wider bit-vector
  LAYOUT_REAL,
  LAYOUT_SEQ,
  LAYOUT_SET,
  LAYOUT_MULTISET,
  LAYOUT_MAP,
  LAYOUT_DATATYPE,
  LAYOUT_ARRAY,
  LAYOUT_ARROW, // a box of what it captures, or 0, and the address of its code
} LayoutKind;

typedef struct {
  size_t counted, words;
} Extent;

// Constructors that share a field's name share the Member, so reading it needs no test.
typedef struct {
  const char *name;
  struct Layout *layout;
  size_t *places; // of each of its words, among the datatype's contents
} Member;

typedef struct {
  const char *name;
  LIST_OF(Member) members;
} Variant;

typedef struct Layout {
  const char *name;
  Extent extent;
  size_t rank; // of an array
  LIST_OF(struct Layout) arguments;
  size_t bits; // of a number that is not an `int`
  LayoutKind kind;
  bool wraps; // it is a bit-vector

  bool is_laid_out;
  bool is_boxed;   // a value is one word: a box of the contents, or twice the number of a bare constructor
  bool has_tag;    // the last word of the contents is the constructor's number
  Extent contents; // the same for every constructor
  LIST_OF(Variant) variants;

  const char *shape; // its name in C, once it has been written
  size_t visit;
} Layout;

enum { MOST_BOXED_WORDS = 1023 };

// Adds a Layout to `layouts` for each `type` among the nodes.
void layouts_read(NodeList nodes, Table *layouts);

bool layout_is_word(const Layout *layout);
bool layout_is_table(const Layout *layout);
size_t layout_item_size(const Layout *layout);                       // in a sequence or an array
size_t layout_variant_named(const Layout *layout, const char *name); // the count, if there is none

// An expression in C for the address of the layout's Shape, whose definition is added if it is new.
const char *layout_shape(Layout *layout, const Table *layouts, Buffer *definitions);

#endif
