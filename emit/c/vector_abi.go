package c

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

// This file prints what stands behind the names of the vector function ABI, which a compiler calls from a loop that it
// has vectorised. The template vector_abi.c has the names themselves.

// vectorForm is a function on one register of each argument.
type vectorForm struct {
	// Stem starts its private names, and Kind is the ABI's letters for its arguments.
	Stem, Kind string
	// Scalars are the last two arguments of the template's by_lanes: the scalar function, and a null pointer.
	Scalars string
	Kernels map[string]string // by instruction set
}

func printVectorForm(f *library.Function, scalar string) *vectorForm {
	form := &vectorForm{
		Stem: private + f.Name, Kind: strings.Repeat("v", len(f.Arguments)), Scalars: scalar + ", 0", Kernels: map[string]string{},
	}
	if len(f.Arguments) > 1 {
		form.Scalars = "0, " + scalar
	}
	for _, set := range vectorSets {
		s, _, ok := set.Kernel(f)
		if !ok {
			continue
		}
		name, ifTiny := form.Stem+"_"+set.Name+"_vector", ""
		// A function whose domain starts at 0 takes an argument's exponent off first.
		if s.Lane == kernel.F32 && f.Low != 0 {
			ifTiny = name + "_if_tiny"
			form.Kernels[set.Name] = form.printKernel(ifTiny, set.InWidestLanes(f), "") + "\n"
		}
		form.Kernels[set.Name] += form.printKernel(name, s, ifTiny)
	}
	return form
}

// halves holds the patterns that widen half j of a register of float32, and that narrow two registers into one.
var halves = map[isa.Set]struct{ widen, join string }{
	isa.AVX512: {
		"$Mcvtps_pd(j ? $Mextractf32x8_ps($1, 1) : $Mcastps512_ps256($1))",
		"$Minsertf32x8($Mcastps256_ps512($Mcvtpd_ps($1[0])), $Mcvtpd_ps($1[1]), 1)",
	},
	isa.AVX2: {
		"$Mcvtps_pd(j ? $Mextractf128_ps($1, 1) : $Mcastps256_ps128($1))",
		"$Minsertf128_ps($Mcastps128_ps256($Mcvtpd_ps($1[0])), $Mcvtpd_ps($1[1]), 1)",
	},
	isa.NEON: {"vcvt_f64_f32(j ? vget_high_f32($1) : vget_low_f32($1))", "vcvt_high_f32_f64(vcvt_f32_f64($1[0]), $1[1])"},
}

// printKernel prints only the main path. The caller may have flush-to-zero on, which no other lane could bear. If ifTiny
// names another kernel, that one takes a register with a tiny lane.
func (f *vectorForm) printKernel(name string, s isa.Schedule, ifTiny string) string {
	s = s.InOneRegister()
	p, load, join := newLoopPrinter(s), "$1", "$1[0]"
	if ifTiny != "" {
		p.line(1, "if (@UNLIKELY(@has_tiny_%s(src)))", s.Set.Name)
		p.line(2, "return %s(src, second);", ifTiny)
	}
	if s.Ways > 1 {
		load, join = halves[s.Set].widen, halves[s.Set].join
	}
	arguments := []string{"src", "second"}[:s.Arguments()]
	for i, loaded := range s.Turn.Loaded {
		p.declare(1, loaded, p.fill(load, arguments[i]))
	}
	p.compute(1, s.Turn.Test)
	p.compute(1, s.Turn.Main)
	if p.scope.Name(s.Quick) == "" {
		p.declare(1, s.Quick, p.computed(s.Quick))
	}

	gather, marks := p.gatherBits, "marks"
	if s.Set == isa.NEON { // whose few lanes all go if one must
		gather, marks = p.gatherAny, "UINT64_MAX"
	}
	p.line(1, "%s marks = %s;", p.fill(p.gathered), p.fill(p.none))
	for _, test := range append([]*kernel.Node{s.Usual.Hard}, s.Turn.Outside...) {
		if !test.Is(0) {
			p.line(1, "@EACH(%s);", p.fill(gather, "marks", p.value(test)))
		}
	}
	vector := fmt.Sprint(private, "vector", s.Set.Bytes)
	p.line(1, "const %s dst = %s;", vector, p.fill(join, p.scope.Name(s.Quick)))
	p.line(1, "return @UNLIKELY(%s) ? @by_lanes%d(dst, src, second, %s, %s) : dst;", p.fill(p.any, "marks"), s.Set.Bytes, marks, f.Scalars)

	storage, lanes := "static @OUT_OF_LINE "+p.attribute, fmt.Sprintf("    enum { lanes = %d };\n", s.Set.Lanes(s.Lane))
	if s.Set == isa.NEON {
		storage, lanes = "static @VECTOR_CALL ", ""
	}
	return fmt.Sprintf("%s%s %s(%[2]s src, %[2]s second)\n{\n%[4]s%s%s}\n", storage, vector, name, lanes, p.before.String(), p.body.String())
}
