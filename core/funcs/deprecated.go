package funcs

import "slices"

// All returns the functions of one argument and one result.
//
// Deprecated: use Catalogue, which has every function.
func All() []*Function {
	return slices.DeleteFunc(Catalogue(), func(f *Function) bool { return f.Function == nil })
}

// Lookup finds one of All.
//
// Deprecated: use Find.
func Lookup(name string) (*Function, error) { return find(All(), name) }

// Pair is TwoWord.
//
// Deprecated: use TwoWord.
type Pair = TwoWord

// The released names of two variants.
//
// Deprecated: use TwoWordAVX512 and TwoWordAVX2.
const (
	PairedAVX512 = TwoWordAVX512
	PairedAVX2   = TwoWordAVX2
)
