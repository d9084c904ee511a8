package main

import (
	"math"
	"math/rand/v2"

	"github.com/chewxy/math32"

	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// subject is a function with the range of its inputs and its peers in Go.
type subject struct {
	name, family string
	low, high    float64
	logarithmic  bool // inputs are uniform in their logarithm

	math, math32 func(float32) float32
}

// The families, in the order of the tables.
const (
	exponential       = "exponential"
	logarithm         = "logarithms"
	circular          = "circular"
	inverseCircular   = "inverse circular"
	inverseHyperbolic = "inverse hyperbolic"
	special           = "error and gamma"
	root              = "roots"
	activation        = "activations"
	twoArguments      = "two arguments"
	conversions       = "conversions"
	helper            = "helpers"
)

// narrowRanges are those where one binade or table cell, and so its hard cases, takes up much of the input.
var narrowRanges = map[string][2]float64{"log": {0.5, 2}, "exp": {-1, 0}, "sin": {-1, 1}, "tanh": {-1, 1}}

// siblings name the function from which each differs by a factor.
var siblings = map[string]string{
	"asinpi": "asin", "acospi": "acos", "atanpi": "atan", "tanpi": "tan", "exp2m1": "expm1", "exp10m1": "expm1",
	"log2p1": "log1p", "log10p1": "log1p",
}

func geluArgument[T float32 | float64](x T) T { return math.Sqrt2 / math.SqrtPi * (x + 0.044715*x*x*x) }

var subjects = []subject{
	{"exp", exponential, -80, 80, false, func(x float32) float32 { return float32(math.Exp(float64(x))) }, math32.Exp},
	{"exp2", exponential, -120, 120, false, func(x float32) float32 { return float32(math.Exp2(float64(x))) }, math32.Exp2},
	{"exp10", exponential, -35, 35, false, func(x float32) float32 {
		return float32(math.Pow(10, float64(x)))
	}, func(x float32) float32 { return math32.Pow(10, x) }},
	{"expm1", exponential, -10, 10, false, func(x float32) float32 {
		return float32(math.Expm1(float64(x)))
	}, math32.Expm1},
	{"exp2m1", exponential, -10, 10, false, func(x float32) float32 {
		return float32(math.Expm1(math.Ln2 * float64(x)))
	}, func(x float32) float32 { return math32.Expm1(math32.Ln2 * x) }},
	{"exp10m1", exponential, -4, 4, false, func(x float32) float32 {
		return float32(math.Expm1(math.Ln10 * float64(x)))
	}, func(x float32) float32 { return math32.Expm1(math32.Ln10 * x) }},
	{"sinh", exponential, -10, 10, false, func(x float32) float32 { return float32(math.Sinh(float64(x))) }, math32.Sinh},
	{"cosh", exponential, -10, 10, false, func(x float32) float32 { return float32(math.Cosh(float64(x))) }, math32.Cosh},
	{"tanh", exponential, -5, 5, false, func(x float32) float32 { return float32(math.Tanh(float64(x))) }, math32.Tanh},
	{"log", logarithm, 1e-30, 1e30, true, func(x float32) float32 { return float32(math.Log(float64(x))) }, math32.Log},
	{"log2", logarithm, 1e-30, 1e30, true, func(x float32) float32 { return float32(math.Log2(float64(x))) }, math32.Log2},
	{"log10", logarithm, 1e-30, 1e30, true, func(x float32) float32 {
		return float32(math.Log10(float64(x)))
	}, math32.Log10},
	{"log1p", logarithm, -0.9, 10, false, func(x float32) float32 { return float32(math.Log1p(float64(x))) }, math32.Log1p},
	{"log2p1", logarithm, -0.9, 10, false, func(x float32) float32 {
		return float32(math.Log1p(float64(x)) * math.Log2E)
	}, func(x float32) float32 { return math32.Log1p(x) * math32.Log2E }},
	{"log10p1", logarithm, -0.9, 10, false, func(x float32) float32 {
		return float32(math.Log1p(float64(x)) * math.Log10E)
	}, func(x float32) float32 { return math32.Log1p(x) * math32.Log10E }},
	{"sin", circular, -100, 100, false, func(x float32) float32 { return float32(math.Sin(float64(x))) }, math32.Sin},
	{"cos", circular, -100, 100, false, func(x float32) float32 { return float32(math.Cos(float64(x))) }, math32.Cos},
	{"tan", circular, -100, 100, false, func(x float32) float32 { return float32(math.Tan(float64(x))) }, math32.Tan},
	{"sinpi", circular, -10, 10, false, func(x float32) float32 {
		return float32(math.Sin(math.Pi * float64(x)))
	}, func(x float32) float32 { return math32.Sin(math32.Pi * x) }},
	{"cospi", circular, -10, 10, false, func(x float32) float32 {
		return float32(math.Cos(math.Pi * float64(x)))
	}, func(x float32) float32 { return math32.Cos(math32.Pi * x) }},
	{"tanpi", circular, -10, 10, false, func(x float32) float32 {
		return float32(math.Tan(math.Pi * float64(x)))
	}, func(x float32) float32 { return math32.Tan(math32.Pi * x) }},
	{"asin", inverseCircular, -1, 1, false, func(x float32) float32 { return float32(math.Asin(float64(x))) }, math32.Asin},
	{"acos", inverseCircular, -1, 1, false, func(x float32) float32 { return float32(math.Acos(float64(x))) }, math32.Acos},
	{"atan", inverseCircular, -10, 10, false, func(x float32) float32 {
		return float32(math.Atan(float64(x)))
	}, math32.Atan},
	{"asinpi", inverseCircular, -1, 1, false, func(x float32) float32 {
		return float32(math.Asin(float64(x)) * (1 / math.Pi))
	}, func(x float32) float32 { return math32.Asin(x) * (1 / math32.Pi) }},
	{"acospi", inverseCircular, -1, 1, false, func(x float32) float32 {
		return float32(math.Acos(float64(x)) * (1 / math.Pi))
	}, func(x float32) float32 { return math32.Acos(x) * (1 / math32.Pi) }},
	{"atanpi", inverseCircular, -10, 10, false, func(x float32) float32 {
		return float32(math.Atan(float64(x)) * (1 / math.Pi))
	}, func(x float32) float32 { return math32.Atan(x) * (1 / math32.Pi) }},
	{"asinh", inverseHyperbolic, -100, 100, false, func(x float32) float32 {
		return float32(math.Asinh(float64(x)))
	}, math32.Asinh},
	{"acosh", inverseHyperbolic, 1, 100, false, func(x float32) float32 {
		return float32(math.Acosh(float64(x)))
	}, math32.Acosh},
	{"atanh", inverseHyperbolic, -1, 1, false, func(x float32) float32 {
		return float32(math.Atanh(float64(x)))
	}, math32.Atanh},
	{"erf", special, -3, 3, false, func(x float32) float32 { return float32(math.Erf(float64(x))) }, math32.Erf},
	{"erfc", special, -4, 9, false, func(x float32) float32 { return float32(math.Erfc(float64(x))) }, math32.Erfc},
	{"lgamma", special, 0.01, 100, true, func(x float32) float32 {
		y, _ := math.Lgamma(float64(x))
		return float32(y)
	}, func(x float32) float32 { y, _ := math32.Lgamma(x); return y }},
	{"tgamma", special, -10, 30, false, func(x float32) float32 { return float32(math.Gamma(float64(x))) }, math32.Gamma},
	{"cbrt", root, 1e-30, 1e30, true, func(x float32) float32 { return float32(math.Cbrt(float64(x))) }, math32.Cbrt},
	{"sqrt", root, 1e-30, 1e30, true, func(x float32) float32 { return float32(math.Sqrt(float64(x))) }, math32.Sqrt},
	{"rsqrt", root, 1e-30, 1e30, true, func(x float32) float32 {
		return float32(1 / math.Sqrt(float64(x)))
	}, func(x float32) float32 { return 1 / math32.Sqrt(x) }},
	{"sigmoid", activation, -15, 15, false, func(x float32) float32 {
		return float32(1 / (1 + math.Exp(-float64(x))))
	}, func(x float32) float32 { return 1 / (1 + math32.Exp(-x)) }},
	{"silu", activation, -15, 15, false, func(x float32) float32 {
		return float32(float64(x) / (1 + math.Exp(-float64(x))))
	}, func(x float32) float32 { return x / (1 + math32.Exp(-x)) }},
	{"softplus", activation, -15, 15, false, func(x float32) float32 {
		return float32(math.Log1p(math.Exp(float64(x))))
	}, func(x float32) float32 { return math32.Log1p(math32.Exp(x)) }},
	{"gelu", activation, -6, 6, false, func(x float32) float32 {
		return float32(float64(x) / 2 * math.Erfc(float64(x)*(-1/math.Sqrt2)))
	}, func(x float32) float32 { return x / 2 * math32.Erfc(x*(-1/math32.Sqrt2)) }},
	{"gelutanh", activation, -6, 6, false, func(x float32) float32 {
		return float32(float64(x) / 2 * (1 + math.Tanh(geluArgument(float64(x)))))
	}, func(x float32) float32 { return x / 2 * (1 + math32.Tanh(geluArgument(x))) }},
}

func (s subject) ours() emitted.Function { return emitted.Functions[s.name] }

// elements is the length of the usual array.
const elements = 1 << 16

// inputs returns n seeded random inputs from the subject's range.
func (s subject) inputs(n int) []float32 {
	random, xs := rand.New(rand.NewPCG(1, 2)), make([]float32, n)
	for i := range xs {
		if u := random.Float64(); s.logarithmic {
			xs[i] = float32(s.low * math.Pow(s.high/s.low, u))
		} else {
			xs[i] = float32(s.low + u*(s.high-s.low))
		}
	}
	return xs
}

// awkward returns inputs of which half, at random, are 0, -Inf or far into saturation.
func (s subject) awkward() []float32 {
	values := []float32{0, float32(math.Inf(-1))}
	if s.ours().Plain(-1e30) == s.ours().Plain(-2e30) && s.ours().Plain(1e30) == s.ours().Plain(2e30) {
		values = append(values, -1e30, 1e30)
	}
	random, xs := rand.New(rand.NewPCG(3, 4)), s.inputs(elements)
	for i := range xs {
		if random.IntN(2) == 0 {
			xs[i] = values[random.IntN(len(values))]
		}
	}
	return xs
}

// exact returns inputs that are all exact cases, or nil if the function has too few.
func (s subject) exact() []float32 {
	nearest := map[string]func(float64) float64{
		"exp2": math.Round, "sinpi": math.Round, "cospi": math.Round, "exp2m1": math.Round,
		"log2": func(x float64) float64 { return math.Exp2(math.Round(math.Log2(x))) },
		"cbrt": func(x float64) float64 { return 27 * math.Exp2(3*math.Round(math.Log2(x)/3)) },
	}[s.name]
	if nearest == nil {
		return nil
	}
	xs := s.inputs(elements)
	for i, x := range xs {
		xs[i] = float32(nearest(float64(x)))
	}
	return xs
}
