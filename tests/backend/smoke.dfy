// The C backend refuses this.
predicate is_small(n: int) { n in iset{1, 2} }
