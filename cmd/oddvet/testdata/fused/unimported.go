package fused // whose import must be added

func OfUnimportedType(z float64) int {
	x, _ := OfImportedType(2, 3)
	return int(x*x + x) // want `round it with units.Metres`
}
