// The largest and deepest programs that are accepted. Later stages recurse over the tree and rely on these.
#ifndef DJINN_SYNTAX_LIMITS_H
#define DJINN_SYNTAX_LIMITS_H

enum {
  LIMIT_FILE_MEBIBYTES = 4,
  LIMIT_INCLUDES = 256,         // files of either sort besides the main one
  LIMIT_EXPRESSION_DEPTH = 400, // each operator of `a + b + c` or `a < b < c` is a level
  LIMIT_BLOCK_DEPTH = 400,      // each `else if` is a level
  LIMIT_TYPE_DEPTH = 64,        // patterns too
  LIMIT_COPIED_NODES = 200000,  // made in one file by spelling out assignments such as `m[i][j] := v`
  LIMIT_EXPONENT = 9999,        // in `1e9`
};

#endif
