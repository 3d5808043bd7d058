const task' := 1
const call := 0
datatype born' = outcome' | own'

function p_step'k(n: int): int
  requires p_step'k_pre(n)
{
  n - task' + call
}
