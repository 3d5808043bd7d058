const g' := 40
const index' := 7
function step'(n: int): int { n + 1 }
module Tools {
  const after' := 2
  function reverse(n: int): int { 0 - n }
}
import opened Tools
