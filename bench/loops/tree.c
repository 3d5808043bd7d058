// The peer of tree.djinn. It changes the tree in place.
#include <stdio.h>
#include <stdlib.h>

typedef struct Tree {
  struct Tree *left, *right;
  long key;
} Tree;

static Tree *insert(Tree *tree, long key) {
  if (!tree) {
    tree = malloc(sizeof *tree);
    if (!tree)
      abort();
    *tree = (Tree){.key = key};
  } else if (key < tree->key) {
    tree->left = insert(tree->left, key);
  } else if (key > tree->key) {
    tree->right = insert(tree->right, key);
  }
  return tree;
}

static long height(const Tree *tree) {
  if (!tree)
    return 0;
  long left = height(tree->left), right = height(tree->right);
  return 1 + (left > right ? left : right);
}

int main(int argc, char **argv) {
  static Tree *tree;
  for (long i = 0, key = 1, count = argc == 2 ? strtol(argv[1], NULL, 10) : 0; i < count; i++) {
    key = key * 48271 % 2147483647;
    tree = insert(tree, key);
  }
  printf("%ld\n", height(tree));
  return 0;
}
