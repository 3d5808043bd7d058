const TWO: int := 2
const COMMA := ','
const YES := true
