package amd64

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

type instruction func(...operand.Op)

// byLane chooses between the forms of an instruction for 64-bit and for 32-bit lanes.
func (m *machine) byLane(double, single instruction) instruction {
	if m.Lane == kernel.F64 {
		return double
	}
	return single
}

func (m *machine) binary(n *kernel.Node) instruction {
	forms := map[kernel.Op][2]instruction{
		kernel.Add: {m.VPADDQ, m.VPADDD}, kernel.Sub: {m.VPSUBQ, m.VPSUBD}, kernel.Min: {nil, m.VPMINUD},
		kernel.Shl: {m.VPSLLVQ, m.VPSLLVD}, kernel.Shr: {m.VPSRLVQ, m.VPSRLVD},
		kernel.And: {m.VANDPD, m.VANDPS}, kernel.Or: {m.VORPD, m.VORPS}, kernel.Xor: {m.VXORPD, m.VXORPS},
	}
	if n.Type.IsFloat() {
		forms = map[kernel.Op][2]instruction{
			kernel.Add: {m.VADDPD, m.VADDPS}, kernel.Sub: {m.VSUBPD, m.VSUBPS}, kernel.Mul: {m.VMULPD, m.VMULPS},
			kernel.Div: {m.VDIVPD, m.VDIVPS}, kernel.Min: {m.VMINPD, m.VMINPS}, kernel.Max: {m.VMAXPD, m.VMAXPS},
		}
	}
	return m.byLane(forms[n.Op][0], forms[n.Op][1])
}

// instruct computes a node, and returns its register.
func (m *machine) instruct(n *kernel.Node) reg.Register {
	if n.Type == kernel.Bool && m.wide() {
		return m.maskInstruct(n)
	}
	switch n.Op {
	case kernel.MulAdd, kernel.MulSub, kernel.NegMulAdd:
		return m.fused(n)
	case kernel.Lookup:
		if m.Set.Gathers(n) {
			return m.gatherCells(n)
		}
		return m.permute(n)
	}
	a, v := n.Args[0], m.vector()
	if n.ShiftsByConstant() {
		shift := map[kernel.Op]instruction{kernel.Shl: m.byLane(m.VPSLLQ, m.VPSLLD), kernel.Shr: m.byLane(m.VPSRLQ, m.VPSRLD)}[n.Op]
		shift(operand.U8(n.Args[1].Value), m.inRegister(a), v)
		return v
	}
	switch n.Op {
	case kernel.Sqrt:
		m.byLane(m.VSQRTPD, m.VSQRTPS)(m.inRegister(a), v)
	case kernel.Select:
		if m.wide() {
			m.byLane(m.VBLENDMPD, m.VBLENDMPS)(m.anywhere(n.Args[1]), m.inRegister(n.Args[2]), m.mask(a), v)
		} else {
			m.VBLENDVPS(m.mask(a), m.anywhere(n.Args[1]), m.inRegister(n.Args[2]), v)
		}
	case kernel.NoneOf:
		m.VANDPS(m.anywhere(n.Args[1]), m.inRegister(a), v)
		zero := m.vector()
		m.VXORPS(zero, zero, zero)
		m.byLane(m.VPCMPEQQ, m.VPCMPEQD)(zero, v, v)
	default:
		m.twoOperands(n, v)
	}
	return v
}

func (m *machine) twoOperands(n *kernel.Node, dst reg.Register) {
	a, b := n.Args[0], n.Args[1]
	if a.Op == kernel.Const && (n.Op == kernel.Add || n.Op == kernel.Mul) {
		a, b = b, a
	}
	if predicate, ok := isa.Predicates[n.Op]; ok && a.Type.IsFloat() {
		m.byLane(m.VCMPPD, m.VCMPPS)(operand.U8(predicate.Code), m.anywhere(b), m.inRegister(a), dst)
	} else if instruct := m.binary(n); instruct != nil {
		instruct(m.anywhere(b), m.inRegister(a), dst)
	} else {
		panic(fmt.Sprintf("golang: operation %d has no vector form", n.Op))
	}
}

// maskInstruct computes a Bool into a mask register. Only the low 16 bits are ever set.
func (m *machine) maskInstruct(n *kernel.Node) reg.Register {
	k := maskRegister(m.masks.Take())
	switch n.Op {
	case kernel.And:
		m.KANDW(m.mask(n.Args[0]), m.mask(n.Args[1]), k)
	case kernel.Or:
		m.KORW(m.mask(n.Args[0]), m.mask(n.Args[1]), k)
	case kernel.NoneOf:
		m.byLane(m.VPTESTNMQ, m.VPTESTNMD)(m.anywhere(n.Args[1]), m.inRegister(n.Args[0]), k)
	default:
		m.twoOperands(n, k)
	}
	return k
}

// fused picks the form that overwrites a value with no further use, if there is one.
func (m *machine) fused(n *kernel.Node) reg.Register {
	forms := map[kernel.Op][3]instruction{
		kernel.MulAdd: {
			m.byLane(m.VFMADD213PD, m.VFMADD213PS), m.byLane(m.VFMADD231PD, m.VFMADD231PS),
			m.byLane(m.VFMADD132PD, m.VFMADD132PS),
		},
		kernel.MulSub: {
			m.byLane(m.VFMSUB213PD, m.VFMSUB213PS), m.byLane(m.VFMSUB231PD, m.VFMSUB231PS),
			m.byLane(m.VFMSUB132PD, m.VFMSUB132PS),
		},
		kernel.NegMulAdd: {
			m.byLane(m.VFNMADD213PD, m.VFNMADD213PS), m.byLane(m.VFNMADD231PD, m.VFNMADD231PS),
			m.byLane(m.VFNMADD132PD, m.VFNMADD132PS),
		},
	}[n.Op]
	a, b, c := n.Args[0], n.Args[1], n.Args[2]
	if !m.dying(a) && (m.dying(b) || b.Op == kernel.Const && !m.dying(c)) ||
		m.dying(c) && !m.dying(a) && a.Op == kernel.Const {
		a, b = b, a
	}
	switch {
	case !m.dying(a) && m.dying(c):
		v := m.expendable(c)
		forms[1](m.anywhere(b), m.inRegister(a), v)
		return v
	case b.Op == kernel.Const && c.Op != kernel.Const:
		v := m.expendable(a)
		forms[2](m.anywhere(b), m.inRegister(c), v)
		return v
	}
	v := m.expendable(a)
	forms[0](m.anywhere(c), m.inRegister(b), v)
	return v
}

func (m *machine) permute(n *kernel.Node) reg.Register {
	halves := m.tableHalves(n)
	if len(halves) == 1 {
		v := m.vector()
		m.byLane(m.VPERMPD, m.VPERMPS)(m.at(halves[0]), m.inRegister(n.Args[0]), v)
		return v
	}
	v := m.copied(m.at(halves[0]))
	m.byLane(m.VPERMT2PD, m.VPERMT2PS)(m.at(halves[1]), m.inRegister(n.Args[0]), v)
	return v
}

// gatherCells reads a table of the package. AVX2 loads lane by lane, which on most processors beats its own gather.
func (m *machine) gatherCells(n *kernel.Node) reg.Register {
	const size = 8
	rows, v, other := m.inRegister(n.Args[0]), m.vector(), m.vector()
	cell := operand.Mem{Base: tableAddress, Disp: size * int(n.Value), Index: cellOffset, Scale: size}
	m.LEAQ(operand.NewDataAddr(operand.Symbol{Name: "·" + n.Table.Name}, 0), tableAddress)
	if m.wide() {
		every := maskRegister(m.masks.Take())
		m.VPBROADCASTQ(m.pool.Place([]uint64{uint64(n.Table.Columns)}), other)
		m.VPMULUDQ(rows, other, other)
		m.KXNORW(every, every, every)
		m.VPXORQ(v, v, v) // so that it need not wait for the old value
		cell.Index = other
		m.VGATHERQPD(cell, every, v)
		return v
	}
	onStack := m.vectorSlot(m.vectors.FreeSlot()) // through which the rows reach the general registers
	m.VMOVUPS(rows, onStack)
	for lane, half := range []reg.Register{v.AsX(), v.AsX(), other.AsX(), other.AsX()} {
		m.IMUL3Q(operand.U8(n.Table.Columns), onStack.Offset(size*lane), cellOffset)
		if lane%2 == 0 {
			m.VMOVSD(cell, half)
		} else {
			m.VMOVHPD(cell, half, half)
		}
	}
	m.VINSERTF128(operand.U8(1), other.AsX(), v, v)
	return v
}

func (m *machine) load(from operand.Mem) reg.Register {
	if m.Element.Width() == m.Lane.Width() {
		return m.copied(from)
	}
	v := m.vector()
	map[kernel.Type]instruction{kernel.F32: m.VCVTPS2PD, kernel.F16: m.VCVTPH2PS,
		kernel.U16: m.VPMOVZXWD, kernel.U8: m.VPMOVZXBD}[m.Element](from, v)
	return v
}

func (m *machine) store(n *kernel.Node, to operand.Mem) {
	const toNearestEven = operand.U8(0)
	v, packed := m.inRegister(n), m.vector()
	switch {
	case m.Written.Width() == m.Lane.Width():
		m.VMOVUPS(v, to)
	case m.Written == kernel.F16:
		m.VCVTPS2PH(toNearestEven, v, to)
	case m.wide() && m.Written == kernel.U16:
		m.VPMOVDW(v, to)
	case m.wide() && m.Written == kernel.U8:
		m.VPMOVDB(v, to)
	case m.wide():
		m.VCVTPD2PS(v, packed.AsY())
		m.VMOVUPS(packed.AsY(), to)
	case m.Written == kernel.U16:
		m.VPACKUSDW(v, v, packed) // the lanes hold patterns, so it never saturates
		m.VPERMQ(operand.U8(0b1000), packed, packed)
		m.VMOVUPS(packed.AsX(), to)
	case m.Written == kernel.U8:
		m.VEXTRACTI128(operand.U8(1), v, packed.AsX())
		m.VPACKUSDW(packed.AsX(), v.(reg.VecPhysical).AsX(), packed.AsX())
		m.VPACKUSWB(packed.AsX(), packed.AsX(), packed.AsX())
		m.VMOVQ(packed.AsX(), to)
	default:
		m.VCVTPD2PSY(v, packed.AsX())
		m.VMOVUPS(packed.AsX(), to)
	}
}

// gather sets a bit of dst, from the given one up, for each lane in which a Bool holds.
func (m *machine) gather(n *kernel.Node, first int, dst reg.Register) {
	switch {
	case m.wide():
		m.KMOVW(m.mask(n), maskBits.As32())
	case m.Lane == kernel.F64:
		m.VMOVMSKPD(m.mask(n), maskBits.As32())
	default:
		m.VMOVMSKPS(m.mask(n), maskBits.As32())
	}
	if first != 0 {
		m.SHLQ(operand.U8(first), maskBits)
	}
	m.ORQ(maskBits, dst)
}
