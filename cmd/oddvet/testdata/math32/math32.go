// Package math32 has a few of the signatures of the published one.
package math32

func Exp(x float32) float32  { return x }
func J0(x float32) float32   { return x }
func Sqrt(x float32) float32 { return x }
