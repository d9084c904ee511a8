package c

import (
	"maps"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// class is the kind of register that a value lives in.
type class uint8

const (
	floats class = iota
	words
	masks
)

func classOf(t kernel.Type) class {
	switch {
	case t == kernel.Bool:
		return masks
	case t.IsFloat():
		return floats
	}
	return words
}

// form is an operation on a first operand of some class.
type form struct {
	op    kernel.Op
	class class
}

// dialect spells a loop in one instruction set. In its patterns $1, $2 and $3 are operands; $F and
// $W are the suffixes for floating-point and integer lanes. On x86, $M starts an intrinsic and $V is a vector of words.
type dialect struct {
	attribute, leave string
	types            [3]string
	splats           [2]string
	forms            map[form]string
	byLane           map[kernel.Op]string   // the shifts whose count is no constant
	loads, stores    map[kernel.Type]string // by element; $1 is the address, and $2 the value
	// The masks of a block are gathered in a variable, $1, that starts as none. gatherAny adds the mask $2
	// for any to test, and gatherBits adds it for laneBits, which gives a bit to each lane.
	gathered, none, gatherAny, any, gatherBits, laneBits string
	suffixes                                             *strings.Replacer
}

// x86Features returns those that the compiler may use in each set's code.
func x86Features(arrays listing.Arrays) map[isa.Set][]string {
	both, wide := []string{"AVX", "AVX2"}, []string{"AVX512F"}
	if arrays.Loops {
		both, wide = append(both, "FMA", "F16C"), append(wide, "AVX512DQ")
	}
	if arrays.Shuffles {
		wide = append(wide, "AVX512BW", "AVX512VBMI")
	}
	return map[isa.Set][]string{isa.AVX2: both, isa.AVX512: slices.Concat(both, wide)}
}

func newDialect(set isa.Set, lane kernel.Type) dialect {
	by := func(double, single string) string {
		if lane == kernel.F64 {
			return double
		}
		return single
	}
	d := map[isa.Set]func(func(double, single string) string) dialect{isa.AVX512: avx512, isa.AVX2: avx2,
		isa.NEON: neon}[set](by)
	d.loads[lane], d.stores[lane] = "$Mloadu_$F($1)", "$Mstoreu_$F($1, $2)"
	d.loads[kernel.U32], d.stores[kernel.U32] = "$Mloadu_$I((const $V *)($1))", "$Mstoreu_$I(($V *)($1), $2)"
	if set == isa.NEON {
		d.loads[lane], d.stores[lane] = "vld1q_$F($1)", "vst1q_$F($1, $2)"
		d.loads[kernel.U32], d.stores[kernel.U32] = "vld1q_u32($1)", "vst1q_u32($1, $2)"
	}
	return d
}

// x86 takes the pattern that turns the mask $2 into an integer.
func x86(bits, maskBits string, by func(double, single string) string) dialect {
	return dialect{
		gathered: "uint64_t", none: "0", any: "$1", laneBits: "$1",
		gatherAny: "$1 |= " + maskBits, gatherBits: "$1 |= (uint64_t)" + maskBits + " << j * lanes",
		leave:  "_mm256_zeroupper();",
		types:  [3]string{"__m" + bits + by("d", ""), "__m" + bits + "i"},
		splats: [2]string{"$Mset1_$F($1)", "$Mset1_$W(" + by("(long long)", "(int)") + "$1)"},
		suffixes: strings.NewReplacer("$M", "_mm"+bits+"_", "$F", by("pd", "ps"), "$W", by("epi64", "epi32"), "$I",
			"si"+bits, "$V", "__m"+bits+"i"),
		byLane: map[kernel.Op]string{kernel.Shl: "$Msllv_$W($1, $2)", kernel.Shr: "$Msrlv_$W($1, $2)"},
		forms: map[form]string{
			{kernel.Add, floats}: "$Madd_$F($1, $2)", {kernel.Sub, floats}: "$Msub_$F($1, $2)",
			{kernel.Mul, floats}: "$Mmul_$F($1, $2)",
			{kernel.Div, floats}: "$Mdiv_$F($1, $2)", {kernel.Min, floats}: "$Mmin_$F($1, $2)",
			{kernel.Max, floats}:  "$Mmax_$F($1, $2)",
			{kernel.Sqrt, floats}: "$Msqrt_$F($1)", {kernel.MulAdd, floats}: "$Mfmadd_$F($1, $2, $3)",
			{kernel.MulSub, floats}: "$Mfmsub_$F($1, $2, $3)", {kernel.NegMulAdd, floats}: "$Mfnmadd_$F($1, $2, $3)",
			{kernel.Add, words}: "$Madd_$W($1, $2)", {kernel.Sub, words}: "$Msub_$W($1, $2)",
			{kernel.Min, words}: "$Mmin_epu32($1, $2)",
			{kernel.And, words}: "$Mand_$I($1, $2)", {kernel.Or, words}: "$Mor_$I($1, $2)",
			{kernel.Xor, words}: "$Mxor_$I($1, $2)",
			{kernel.Shl, words}: "$Mslli_$W($1, $2)", {kernel.Shr, words}: "$Msrli_$W($1, $2)",
			{kernel.Bits, floats}: "$Mcast$F_$I($1)", {kernel.FromBits, words}: "$Mcast$I_$F($1)",
		},
	}
}

func avx512(by func(double, single string) string) dialect {
	d := x86("512", "$2", by)
	d.attribute, d.types[masks] = "@FOR_AVX512 ", by("__mmask8", "__mmask16")
	for op, predicate := range isa.Predicates {
		d.forms[form{op, floats}] = "$Mcmp_$F_mask($1, $2, " + predicate.Name + ")"
	}
	maps.Copy(d.forms, map[form]string{
		{kernel.And, masks}:     by("_kand_mask8", "_kand_mask16") + "($1, $2)",
		{kernel.Or, masks}:      by("_kor_mask8", "_kor_mask16") + "($1, $2)",
		{kernel.NoneOf, words}:  "$Mtestn_$W_mask($1, $2)",
		{kernel.Select, floats}: "$Mmask_blend_$F($1, $3, $2)", {kernel.Select, words}: "$Mmask_blend_$W($1, $3, $2)",
	})
	d.loads = map[kernel.Type]string{
		kernel.F32: "$Mcvtps_pd(_mm256_loadu_ps($1))",
		kernel.F16: "$Mcvtph_ps(_mm256_loadu_si256((const __m256i *)($1)))",
		kernel.U16: "$Mcvtepu16_epi32(_mm256_loadu_si256((const __m256i *)($1)))",
		kernel.U8:  "$Mcvtepu8_epi32(_mm_loadu_si128((const __m128i *)($1)))",
	}
	d.stores = map[kernel.Type]string{
		kernel.F32: "_mm256_storeu_ps($1, $Mcvtpd_ps($2))",
		kernel.F16: "_mm256_storeu_si256((__m256i *)($1), $Mmaskz_cvtps_ph(0xffff, $2, _MM_FROUND_TO_NEAREST_INT))",
		kernel.U16: "_mm256_storeu_si256((__m256i *)($1), $Mcvtepi32_epi16($2))",
		kernel.U8:  "_mm_storeu_si128((__m128i *)($1), $Mcvtepi32_epi8($2))",
	}
	return d
}

func avx2(by func(double, single string) string) dialect {
	d := x86("256", "(unsigned)$Mmovemask_$F($2)", by)
	d.splats[words] = by("$Mset1_epi64x((long long)$1)", d.splats[words])
	d.attribute, d.types[masks] = "@FOR_AVX2 ", d.types[floats]
	for op, predicate := range isa.Predicates {
		d.forms[form{op, floats}] = "$Mcmp_$F($1, $2, " + predicate.Name + ")"
	}
	maps.Copy(d.forms, map[form]string{
		{kernel.And, masks}: "$Mand_$F($1, $2)", {kernel.Or, masks}: "$Mor_$F($1, $2)",
		{kernel.NoneOf, words}:  "$Mcast$I_$F($Mcmpeq_$W($Mand_$I($1, $2), $Msetzero_$I()))",
		{kernel.Select, floats}: "$Mblendv_$F($3, $2, $1)",
		{kernel.Select, words}:  "$Mcast$F_$I($Mblendv_$F($Mcast$I_$F($3), $Mcast$I_$F($2), $1))",
	})
	d.loads = map[kernel.Type]string{
		kernel.F32: "$Mcvtps_pd(_mm_loadu_ps($1))",
		kernel.F16: "$Mcvtph_ps(_mm_loadu_si128((const __m128i *)($1)))",
		kernel.U16: "$Mcvtepu16_epi32(_mm_loadu_si128((const __m128i *)($1)))",
		kernel.U8:  "$Mcvtepu8_epi32(_mm_loadl_epi64((const __m128i *)($1)))",
	}
	d.stores = map[kernel.Type]string{
		kernel.F32: "_mm_storeu_ps($1, $Mcvtpd_ps($2))",
		kernel.F16: "_mm_storeu_si128((__m128i *)($1), $Mcvtps_ph($2, _MM_FROUND_TO_NEAREST_INT))",
		kernel.U16: "_mm_storeu_si128((__m128i *)($1), _mm_packus_epi32($Mcastsi256_si128($2), $Mextracti128_si256($2, 1)))",
		kernel.U8:  "@store_bytes($1, $2)",
	}
	return d
}

func neon(by func(double, single string) string) dialect {
	not := func(mask string) string {
		return "veorq_$W(" + mask + ", vdupq_n_$W(" + by("UINT64_MAX", "UINT32_MAX") + "))"
	}
	word := by("uint64x2_t", "uint32x4_t")
	return dialect{
		types:    [3]string{by("float64x2_t", "float32x4_t"), word, word},
		splats:   [2]string{"vdupq_n_$F($1)", "vdupq_n_$W($1)"},
		suffixes: strings.NewReplacer("$F", by("f64", "f32"), "$W", by("u64", "u32")),
		gathered: word, none: "vdupq_n_$W(0)", gatherAny: "$1 = vorrq_$W($1, $2)", any: "vaddvq_$W($1) != 0",
		laneBits: "vaddvq_$W($1)",
		byLane: map[kernel.Op]string{
			kernel.Shl: "vshlq_u32($1, vreinterpretq_s32_u32($2))", kernel.Shr: "vshlq_u32($1, vnegq_s32(vreinterpretq_s32_u32($2)))",
		},
		gatherBits: "$1 = vbslq_$W(vld1q_$W(@lane_bits" + by("64", "32") + " + j * lanes), $2, $1)",
		forms: map[form]string{
			{kernel.Add, floats}: "vaddq_$F($1, $2)", {kernel.Sub, floats}: "vsubq_$F($1, $2)",
			{kernel.Mul, floats}: "vmulq_$F($1, $2)",
			{kernel.Div, floats}: "vdivq_$F($1, $2)", {kernel.Min, floats}: "vminq_$F($1, $2)",
			{kernel.Max, floats}:  "vmaxq_$F($1, $2)",
			{kernel.Sqrt, floats}: "vsqrtq_$F($1)", {kernel.MulAdd, floats}: "vfmaq_$F($3, $1, $2)",
			{kernel.MulSub, floats}:    "vfmaq_$F(@negated_$F($3), $1, $2)",
			{kernel.NegMulAdd, floats}: "vfmsq_$F($3, $1, $2)",
			{kernel.Add, words}:        "vaddq_$W($1, $2)", {kernel.Sub, words}: "vsubq_$W($1, $2)",
			{kernel.Min, words}: "vminq_$W($1, $2)",
			{kernel.Mul, words}: "vmulq_$W($1, $2)",
			{kernel.And, words}: "vandq_$W($1, $2)", {kernel.Or, words}: "vorrq_$W($1, $2)",
			{kernel.Xor, words}: "veorq_$W($1, $2)",
			{kernel.Shl, words}: "vshlq_n_$W($1, $2)", {kernel.Shr, words}: "vshrq_n_$W($1, $2)",
			{kernel.Bits, floats}: "vreinterpretq_$W_$F($1)", {kernel.FromBits, words}: "vreinterpretq_$F_$W($1)",
			{kernel.Less, floats}: "vcltq_$F($1, $2)", {kernel.NotLess, floats}: not("vcltq_$F($1, $2)"),
			{kernel.LessEq, floats}: "vcleq_$F($1, $2)", {kernel.NotLessEq, floats}: not("vcleq_$F($1, $2)"),
			{kernel.Equal, floats}: "vceqq_$F($1, $2)", {kernel.NotEqual, floats}: not("vceqq_$F($1, $2)"),
			{kernel.And, masks}: "vandq_$W($1, $2)", {kernel.Or, masks}: "vorrq_$W($1, $2)",
			{kernel.NoneOf, words}:  "vceqzq_$W(vandq_$W($1, $2))",
			{kernel.Select, floats}: "vbslq_$F($1, $2, $3)", {kernel.Select, words}: "vbslq_$W($1, $2, $3)",
		},
		loads: map[kernel.Type]string{
			kernel.F32: "vcvt_f64_f32(vld1_f32($1))",
			kernel.F16: "vcvt_f32_f16(vreinterpret_f16_u16(vld1_u16($1)))",
			kernel.U16: "vmovl_u16(vld1_u16($1))",
			kernel.U8:  "@load_bytes($1)",
		},
		stores: map[kernel.Type]string{
			kernel.F32: "vst1_f32($1, vcvt_f32_f64($2))",
			kernel.F16: "vst1_u16($1, vreinterpret_u16_f16(vcvt_f16_f32($2)))",
			kernel.U16: "vst1_u16($1, vmovn_u32($2))",
			kernel.U8:  "@store_bytes($1, $2)",
		},
	}
}

// fill writes a pattern out.
func (d dialect) fill(pattern string, operands ...string) string {
	var pairs []string
	for i, operand := range operands {
		pairs = append(pairs, "$"+string(rune('1'+i)), operand)
	}
	return strings.NewReplacer(pairs...).Replace(d.suffixes.Replace(pattern))
}
