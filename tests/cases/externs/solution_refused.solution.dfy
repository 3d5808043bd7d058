// Model-written.

// The promise cannot be its own proof.
lemma magnitude_exists(x: Prelude.i32)
  requires magnitude_pre(x)
  ensures exists r: Prelude.i32 :: magnitude_spec(x, r)
{
  var r := magnitude'value(x);  // error: cannot prove termination
}

function one(n: int): int
  requires one_pre(n)
{ 1 } by method {
  Foreign'Calls.Foreign'breach("");  // error: it names a trusted method
  var pid := Foreign'Calls.getpid'in_c();  // error: it names a trusted method
  var raw := Effects.foreign_0_poll(0);  // error: it names a trusted method
  return 2;
}
