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

// OfTwo is the entry points of a function of two arguments.
type OfTwo[T, Mode any] struct {
	Plain func(a, b T) T
	Mode  func(a, b T, m Mode) T
	Slice func(dst, first, second []T)
}

// Binary is those in float32.
type Binary = OfTwo[float32, oddmath.Mode]

// OfOne returns those of a function of one argument, which ignore a second.
func OfOne[T, Mode any](plain func(T) T, mode func(T, Mode) T, slice func(dst, src []T)) OfTwo[T, Mode] {
	return OfTwo[T, Mode]{
		func(x, _ T) T { return plain(x) }, func(x, _ T, m Mode) T { return mode(x, m) }, func(dst, src, _ []T) { slice(dst, src) },
	}
}
