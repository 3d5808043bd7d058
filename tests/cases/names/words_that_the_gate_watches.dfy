function least(a: int, b: int): int { if a < b then a else b }
function greatest(a: int, b: int): int { if a < b then b else a }
function total(size: int, weight: int): int { var limit := size + weight; limit }
method launch() {}
const step' := 4
