// Model-written.

function digit_choose_d(): int
  requires digit_choose_d_pre()
{ 0 }

function any_output_choose_near(): seq<char>
  requires any_output_choose_near_pre()
{ show(3) }

function root_choose_x(): int
  requires root_choose_x_pre()
{ 2 }
