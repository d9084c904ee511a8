// Package race times contenders against each other.
package race

import (
	"math"
	"time"
)

// Rounds is how many times each contender runs.
const Rounds = 40

// Contender does some work on n elements.
type Contender struct {
	Name string
	Run  func()
}

// Times holds nanoseconds per element, by contender.
type Times map[string]float64

// Keep records a time if it is the contender's best. On a noisy machine the least time is the
// one that repeats.
func (t Times) Keep(name string, nanoseconds float64) {
	if best, ok := t[name]; !ok || nanoseconds < best {
		t[name] = nanoseconds
	}
}

// Race runs the contenders in turn, so that all meet the same noise.
func (t Times) Race(n, rounds int, contenders ...Contender) {
	for range rounds {
		for _, c := range contenders {
			start := time.Now()
			c.Run()
			t.Keep(c.Name, float64(time.Since(start).Nanoseconds())/float64(n))
		}
	}
}

// Each calls f, through a pointer, on independent inputs.
//
//go:noinline
func Each[T any](dst, src []T, f func(T) T) {
	for i, x := range src {
		dst[i] = f(x)
	}
}

// EachOfTwoResults is Each for a function with two results.
//
//go:noinline
func EachOfTwoResults[T any](first, second, src []T, f func(T) (T, T)) {
	for i, x := range src {
		first[i], second[i] = f(x)
	}
}

// EachBinary is Each for a function of two arguments.
//
//go:noinline
func EachBinary[T any](dst, first, second []T, f func(T, T) T) {
	for i, x := range first {
		dst[i] = f(x, second[i])
	}
}

// EachIn is Each for a function that takes a mode.
//
//go:noinline
func EachIn[T, M any](dst, src []T, m M, f func(T, M) T) {
	for i, x := range src {
		dst[i] = f(x, m)
	}
}

// EachOf is Each for a method of a format.
//
//go:noinline
func EachOf[F, M any](dst, src []uint32, format F, m M, f func(F, uint32, M) uint32) {
	for i, x := range src {
		dst[i] = f(format, x, m)
	}
}

// Chain makes each call wait for the one before, at the price of a product and a sum.
//
//go:noinline
func Chain(dst, src []float32, f func(float32) float32) {
	var y float32
	zero := float32(math.Copysign(0, float64(src[0])))
	for i, x := range src {
		y = f(x + zero*y)
		dst[i] = y
	}
}
