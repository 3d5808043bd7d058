// C's pointers and floating-point numbers, for externs. A program can store and compare them, bit for bit, but
// cannot look inside. Each holds its bits as a signed 64-bit integer.

datatype Pointer = Pointer'at(pointer'bits: int)

const NULL: Pointer := Pointer'at(0)

datatype f32 = f32'of(f32'bits: int)

datatype f64 = f64'of(f64'bits: int)

opaque function to_f32(x: real): f32 {
  if x < 0.0 then f32'of(float'bits(-x, 23, 8) + 0x8000_0000) else f32'of(float'bits(x, 23, 8))
}

opaque function to_f64(x: real): f64 {
  if x < 0.0 then f64'of(float'bits(-x, 52, 11) - 0x8000_0000_0000_0000) else f64'of(float'bits(x, 52, 11))
}

opaque function from_f32(x: f32): Option<real> {
  float'value(x.f32'bits, x.f32'bits >= 0x8000_0000, 23, 8)
}

opaque function from_f64(x: f64): Option<real> {
  float'value(x.f64'bits, x.f64'bits < 0, 52, 11)
}

// The least positive number is 1 over this.
opaque function float'unit(fraction_bits: nat, exponent_bits: nat): (r: real)
  requires exponent_bits >= 1
  ensures r > 0.0
{
  pow(2, max(fraction_bits + pow(2, exponent_bits - 1) - 2, 0)) as real
}

// Rounds to the nearest, and a tie to the even one. A carry out of the fraction raises the exponent by itself.
opaque function float'bits(x: real, fraction_bits: nat, exponent_bits: nat): int
  requires exponent_bits >= 1
{
  var units := x * float'unit(fraction_bits, exponent_bits);
  var shift := if units.Floor < 1 then 0 else max(log(2, units.Floor) - fraction_bits, 0);
  var exact := units / pow(2, shift) as real;
  var rest := exact - exact.Floor as real;
  var rounded := exact.Floor + if rest > 0.5 || (rest == 0.5 && exact.Floor % 2 == 1) then 1 else 0;
  min(shift * pow(2, fraction_bits) + rounded, (pow(2, exponent_bits) - 1) * pow(2, fraction_bits))
}

opaque function float'value(bits: int, is_negative: bool, fraction_bits: nat, exponent_bits: nat): Option<real>
  requires exponent_bits >= 1
{
  var fraction := bits % pow(2, fraction_bits);
  var exponent := bits / pow(2, fraction_bits) % pow(2, exponent_bits);
  var units := if exponent <= 0 then fraction else (pow(2, fraction_bits) + fraction) * pow(2, exponent - 1);
  if exponent == pow(2, exponent_bits) - 1 then None
  else Some((if is_negative then -units else units) as real / float'unit(fraction_bits, exponent_bits))
}
