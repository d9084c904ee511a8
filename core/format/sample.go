package format

// NearOne moves a pattern into the eight binades around 1. A sample needs that, since most patterns are huge or tiny.
func (f Format) NearOne(pattern uint32) uint32 {
	return pattern&f.NearOneKeep() + f.NearOneStart()
}

// NearOneKeep returns the bits that NearOne keeps.
func (f Format) NearOneKeep() uint32 {
	if f.ExpBits < 4 {
		return uint32(f.Patterns() - 1)
	}
	return f.SignBit() | (8<<f.FracBits - 1)
}

// NearOneStart returns what NearOne adds to those bits.
func (f Format) NearOneStart() uint32 { return uint32(max(f.Bias()-4, 0)) << f.FracBits }
