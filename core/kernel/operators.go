package kernel

import "fmt"

func (n *Node) op(op Op, t Type, more ...*Node) *Node {
	return n.builder.apply(Node{Op: op, Type: t, Args: append([]*Node{n}, more...)})
}

func (n *Node) binary(op Op, t Type, m *Node) *Node {
	if n.Type != m.Type {
		panic(fmt.Sprintf("kernel: operation %d mixes types %d and %d", op, n.Type, m.Type))
	}
	return n.op(op, t, m)
}

// Number returns the constant v in n's floating-point type.
func (n *Node) Number(v float64) *Node { return n.builder.Literal(n.Type, n.Type.Encode(v)) }

// Int returns the constant v in n's integer type.
func (n *Node) Int(v uint64) *Node { return n.builder.Literal(n.Type, v) }

func (n *Node) fusable() bool { return n.builder.Vector && n.Op == Mul && n.Type.IsFloat() }

// Add returns n + m.
func (n *Node) Add(m *Node) *Node {
	switch {
	case n.fusable():
		return n.Args[0].op(MulAdd, n.Type, n.Args[1], m)
	case m.fusable():
		return m.Add(n)
	case !n.Type.IsFloat() && m.Is(0):
		return n
	}
	return n.binary(Add, n.Type, m)
}

// Sub returns n - m.
func (n *Node) Sub(m *Node) *Node {
	switch {
	case m.Is(0):
		return n
	case n.fusable():
		return n.Args[0].op(MulSub, n.Type, n.Args[1], m)
	case m.fusable():
		return m.Args[0].op(NegMulAdd, n.Type, m.Args[1], n)
	}
	return n.binary(Sub, n.Type, m)
}

// Mul returns n * m.
func (n *Node) Mul(m *Node) *Node {
	if n.Type.IsFloat() && m.Is(n.Type.Encode(1)) {
		return n
	}
	return n.binary(Mul, n.Type, m)
}

// Plus returns n + v.
func (n *Node) Plus(v float64) *Node {
	if v < 0 {
		return n.Sub(n.Number(-v))
	}
	return n.Add(n.Number(v))
}

// Times returns n * v.
func (n *Node) Times(v float64) *Node { return n.Mul(n.Number(v)) }

// Offset returns the word n + v.
func (n *Node) Offset(v int64) *Node {
	if v < 0 {
		return n.Sub(n.Int(uint64(-v)))
	}
	return n.Add(n.Int(uint64(v)))
}

// Div returns n / m.
func (n *Node) Div(m *Node) *Node { return n.binary(Div, n.Type, m) }

// Sqrt returns the square root.
func (n *Node) Sqrt() *Node { return n.op(Sqrt, n.Type) }

// Abs returns |n|.
func (n *Node) Abs() *Node {
	if n.builder.Vector {
		return n.Bits().Mask(n.builder.SignBit() - 1).FromBits()
	}
	return n.op(Abs, n.Type)
}

// Min returns the lesser of two values that are not NaN.
func (n *Node) Min(m *Node) *Node { return n.binary(Min, n.Type, m) }

// Max returns the greater of two values that are not NaN.
func (n *Node) Max(m *Node) *Node { return n.binary(Max, n.Type, m) }

// And returns the conjunction of Bools, or the bits common to two words.
func (n *Node) And(m *Node) *Node {
	switch {
	case n.Is(0) || m.Is(allOnes(m.Type)):
		return n
	case m.Is(0) || n.Is(allOnes(n.Type)):
		return m
	}
	return n.binary(And, n.Type, m)
}

// Or returns the disjunction of Bools, or the bits of either word.
func (n *Node) Or(m *Node) *Node {
	switch {
	case m.Is(0) || n.Is(allOnes(n.Type)):
		return n
	case n.Is(0) || m.Is(allOnes(m.Type)):
		return m
	}
	return n.binary(Or, n.Type, m)
}

// Xor returns the bits in which two words differ.
func (n *Node) Xor(m *Node) *Node { return n.binary(Xor, n.Type, m) }

// Mask returns n & bits.
func (n *Node) Mask(bits uint64) *Node { return n.And(n.Int(bits)) }

// Not returns the negation of a Bool.
func (n *Node) Not() *Node {
	opposites := map[Op]Op{Less: NotLess, LessEq: NotLessEq, Equal: NotEqual}
	if opposite, ok := opposites[n.Op]; ok {
		return n.Args[0].op(opposite, Bool, n.Args[1])
	}
	return n.op(Not, Bool)
}

// ShiftLeft returns n << count, for a count below the width.
func (n *Node) ShiftLeft(count *Node) *Node { return n.shift(Shl, count) }

// ShiftRight returns n >> count, for a count below the width.
func (n *Node) ShiftRight(count *Node) *Node { return n.shift(Shr, count) }

func (n *Node) shift(op Op, count *Node) *Node {
	if count.Is(0) {
		return n
	}
	return n.op(op, n.Type, count)
}

// Shl returns n << count.
func (n *Node) Shl(count int) *Node { return n.ShiftLeft(n.Int(uint64(count))) }

// Shr returns n >> count.
func (n *Node) Shr(count int) *Node { return n.ShiftRight(n.Int(uint64(count))) }

// Less returns n < m.
func (n *Node) Less(m *Node) *Node { return n.binary(Less, Bool, m) }

// LessEq returns n <= m.
func (n *Node) LessEq(m *Node) *Node { return n.binary(LessEq, Bool, m) }

// Equal returns n == m.
func (n *Node) Equal(m *Node) *Node { return n.binary(Equal, Bool, m) }

// IsNaN returns whether n is NaN.
func (n *Node) IsNaN() *Node { return n.op(NotEqual, Bool, n) }

// NoneOf returns n&m == 0.
func (n *Node) NoneOf(m *Node) *Node {
	if m.Is(0) {
		return n.builder.Truth(true)
	}
	return n.binary(NoneOf, Bool, m)
}

// Select returns yes where the Bool n holds, and no elsewhere. Both are always evaluated.
func (n *Node) Select(yes, no *Node) *Node {
	switch {
	case n.Is(0) || yes == no:
		return no
	case n.Op == Const:
		return yes
	}
	return n.op(Select, yes.Type, yes, no)
}

// Bits returns the pattern of a floating-point value.
func (n *Node) Bits() *Node {
	word := Unsigned(n.Type.Width())
	switch {
	case n.Op == FromBits:
		return n.Args[0]
	case n.Op == Const && n.Name != "":
		return n.builder.intern(Node{
			Op: Const, Type: word, Value: n.Value, Name: n.Name + "Bits", Note: "the bits of " + n.Note,
		})
	}
	return n.op(Bits, word)
}

// FromBits returns the floating-point value with the pattern n.
func (n *Node) FromBits() *Node {
	switch {
	case n.Op == Bits:
		return n.Args[0]
	case n.Type == U16:
		return n.op(FromBits, F16)
	case n.Type == U32:
		return n.op(FromBits, F32)
	}
	return n.op(FromBits, F64)
}

// To converts between floating-point types, or between integer types.
func (n *Node) To(t Type) *Node {
	if n.Type == t {
		return n
	}
	return n.op(Convert, t)
}

// Stored is the conversion that ends a Loop. It is there even if n has the element's type.
func (n *Node) Stored(element Type) *Node { return n.op(Convert, element) }

// ToFloat returns n - less as a floating-point value, for a word n below 2^23 in a vector.
func (n *Node) ToFloat(less int) *Node {
	b := n.builder
	if b.Vector {
		unit := b.Float.Shift() / 1.5
		return n.Or(b.Number(unit).Bits()).FromBits().Plus(-unit - float64(less))
	}
	return n.Offset(int64(-less)).op(ToFloat, b.Float)
}

// Nearest returns the whole number nearest to n, whose magnitude is far below the type's Shift.
func (n *Node) Nearest(name, note string) *Node {
	if shift := n.Type.Shift(); n.builder.Vector {
		return n.Plus(shift).Named(name+"Shifted", "").Plus(-shift).Named(name, note)
	}
	return n.op(Nearest, n.Type).Named(name, note)
}

// LowBits returns a word whose low bits hold n, which is a result of Nearest.
func (n *Node) LowBits() *Node {
	if n.builder.Vector {
		return n.Args[0].Bits()
	}
	return n.op(LowBits, n.builder.Word)
}

// Sign returns the sign bit of a floating-point value, in its place.
func (n *Node) Sign() *Node { return n.Bits().Mask(n.builder.SignBit()) }

// FlipSign returns -n where sign, a word with no other bit, has the sign bit, and otherwise n.
func (n *Node) FlipSign(sign *Node) *Node {
	switch {
	case n.Op == Const && n.Value&n.builder.SignBit() == 0:
		return sign.Or(n.Bits()).FromBits()
	case sign.Is(0):
		return n
	case n.builder.Vector:
		return n.Bits().Xor(sign).FromBits()
	}
	// A product keeps n in its floating-point register.
	return n.Mul(n.Number(1).FlipSign(sign).Named("sign", "±1")).mark(bySign)
}

// Narrow returns the F64 n as an F32, with the care that NaNs and tiny numbers need. An F32 stays as it is.
func (n *Node) Narrow() *Node {
	if n.Type == F32 {
		return n
	}
	return n.op(Narrow, F32)
}

// Invalid returns whether the Layout n is unusable.
func (n *Node) Invalid() *Node { return n.op(Invalid, Bool) }

// NearestSum returns n + shift, rounded to nearest in any rounding direction.
func (n *Node) NearestSum(shift float64) *Node { return n.op(NearestSum, n.Type, n.Number(shift)) }

// LeadingZeros counts those of a U64.
func (n *Node) LeadingZeros() *Node { return n.op(LeadingZeros, U64) }

// High returns the first word of a Multiword.
func (n *Node) High() *Node { return n.op(High, U64) }

// Results returns the Tuple of n and at most two more values.
func (n *Node) Results(more ...*Node) *Node { return n.op(Results, Tuple, more...) }

// Call applies a function to n and any further arguments.
func (n *Node) Call(f *Func, more ...*Node) *Node {
	return n.builder.Call(f, append([]*Node{n}, more...)...)
}
