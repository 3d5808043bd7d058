// What generated code needs besides the prelude.
module Support {
  import Prelude

  // A driver either has to wait, and gives what it needs to go on, or has its result.
  datatype Outcome<Task, Result> = Suspended(task: Task) | Returned(result: Result)

  const no_bytes: Prelude.bytes := []

  // Dafny has patterns for strings but not for bytes.
  function as_chars(data: Prelude.bytes): string {
    seq(|data|, i requires 0 <= i < |data| => data[i] as int as char)
  }

  // Stands beside each existential, so that a proof can offer a witness by asserting it of that value.
  ghost predicate some<T>(value: T) { true }

  // Falls whenever an integer that is not yet negative does.
  ghost function height(n: int): nat { if n < 0 then 0 else n + 1 }
  ghost function magnitude(n: int): nat { if n < 0 then -n else n }

  // Fills a place of a rank that means nothing at some point.
  ghost function any<T(00)>(): T { var x: T :| true; x }
}
