predicate f_spec(n: int) { true }  // error: an included file cannot declare `f_spec`
const Support := 3  // error: an included file cannot declare `Support`
method Main() {}  // error: an included file cannot declare `Main`
function f_step(n: int): int { n }
