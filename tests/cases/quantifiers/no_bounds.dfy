predicate has_natural(rows: seq<seq<int>>) {
  |rows| > 0 && exists row: seq<nat> {:nowarn} :: row == rows[0]  // error: bounds 'row': begin the conditions with
}
