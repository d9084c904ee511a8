// Package derive holds what descriptions are written with, and all that depends on the target.
//
// A description of one argument is a Swept, and writes its graph through a Unary. From what it declares
// and from the oracle, ranges.go finds the thresholds, and cases.go and unusual.go write the special
// cases and the test that guards the main path. The reductions are in power.go, binade.go, logarithm.go,
// angle.go and sinusoid.go, and those in two words in twoword*.go.
//
// A description of two arguments is a Bounded, and writes its graph through a Binary. Its reductions are in
// binary_angle.go and binary_power.go, and binary_bound.go has its error derived.
package derive
