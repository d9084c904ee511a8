// Package emitted lists the entry points of the committed Go package, for the tests and the benchmark.
package emitted

import "github.com/oddmath/oddmath/out/go/oddmath"

//go:generate go run ./gen

// Function is one function's entry points.
type Function struct {
	Plain  func(float32) float32
	Mode   func(float32, oddmath.Mode) float32
	Format func(oddmath.Format, uint32, oddmath.Mode) uint32
	Slice  func(dst, src []float32)
}

// Binary is the entry points of a function of two arguments.
type Binary struct {
	Plain func(a, b float32) float32
	Mode  func(a, b float32, m oddmath.Mode) float32
	Slice func(dst, first, second []float32)
}
