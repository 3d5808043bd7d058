function always(n: int): bool
  requires always_pre(n)
{
  true || exists i, j {:nowarn} :: 0 <= i <= j * j && i * i <= j < n  // error: bounds 'i': begin the conditions with
}
