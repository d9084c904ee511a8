//go:build unix && !purego

package lanes

import (
	"encoding/binary"
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Assemble returns the instructions as one loop of AVX-512 machine code, in which values stay in
// registers. That is several times as fast as a routine for each. It returns nil if the processor,
// the system or one of the instructions does not allow it.
func Assemble(instructions []Instruction) Loop {
	if !hasAVX512 {
		return nil
	}
	instructions, invariant := scheduled(instructions)
	var sources []*Register
	var uniform []bool
	for _, in := range instructions {
		if in.Routine == Load {
			sources, uniform = append(sources, in.Register), append(uniform, in.Register.Uniform())
		}
	}
	a := newAssembler(instructions)
	if !a.assemble(invariant) {
		return nil
	}
	code, err := unix.Mmap(-1, 0, len(a.code), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil
	}
	release := func(code []byte) { _ = unix.Munmap(code) } // at worst it lasts until the process ends
	if copy(code, a.code); unix.Mprotect(code, unix.PROT_READ|unix.PROT_EXEC) != nil {
		release(code)
		return nil
	}
	// The code holds the addresses of the registers and columns, which keeps none of them alive.
	owner := &struct{ instructions []Instruction }{instructions}
	runtime.AddCleanup(owner, release, code)
	room := make([]uint64, len(a.frame)+vectorWords)
	frame := room[-uintptr(unsafe.Pointer(&room[0]))%vectorBytes/8:]
	copy(frame, a.frame)
	return func(strays *Strays, limit int) bool {
		for i, r := range sources {
			if r.Uniform() != uniform[i] {
				return false
			}
		}
		count := enter(&code[0], &frame[0], limit)
		runtime.KeepAlive(owner)
		*strays, *(*Strays)(frame) = Strays(frame), Strays{}
		return count <= limit
	}
}

// scheduled moves to the front the instructions that are the same in every lane, and counts them.
// It orders the rest by when their operands can be ready, so that long chains overlap.
func scheduled(instructions []Instruction) (ordered []Instruction, invariant int) {
	levels, order := make([]int, len(instructions)), make([]int, len(instructions))
	for i, in := range instructions {
		for _, arg := range in.Args {
			levels[i] = max(levels[i], levels[arg])
		}
		switch {
		case in.Routine == Expect || in.Routine == Reject: // stays beside its comparison
		case levels[i] > 0 || in.Routine == Store || in.Routine == Load && !in.Register.Uniform():
			levels[i]++
		}
		if order[i] = i; levels[i] == 0 {
			invariant++
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return levels[i] - levels[j] })
	places := make([]int, len(instructions))
	for place, i := range order {
		in := instructions[i]
		in.Args = slices.Clone(in.Args)
		for j, arg := range in.Args {
			in.Args[j] = places[arg]
		}
		places[i], ordered = place, append(ordered, in)
	}
	return ordered, invariant
}

const (
	vectorWords = 8
	vectorBytes = 8 * vectorWords
	// Values have the vector registers below temporary.
	temporary = 30
	// Mask registers from 1 up gather the lanes that have not strayed, in turn, so that no test
	// waits for the one before.
	gatherers, invariantMask, temporaryMask = 4, 6, 7
	noValue                                 = -1
)

// assembler allocates registers as it goes, and evicts the value whose next use is furthest off.
type assembler struct {
	encoder
	instructions []Instruction
	uses         [][]int // of each value, those still to come
	// frame starts with the strays. Then come constants, and values that were evicted.
	frame     []uint64
	constants map[uint64]int
	homes     map[int]int // offsets in the frame, by value
	holds     [temporary]int
	pinned    [temporary]bool // in use by the present instruction
	tests     int
}

func newAssembler(instructions []Instruction) *assembler {
	a := &assembler{
		instructions: instructions, uses: make([][]int, len(instructions)),
		frame: make([]uint64, vectorWords), constants: map[uint64]int{}, homes: map[int]int{},
	}
	for i, in := range instructions {
		for _, arg := range in.Args {
			a.uses[arg] = append(a.uses[arg], i)
		}
	}
	for r := range a.holds {
		a.holds[r] = noValue
	}
	return a
}

func (a *assembler) place(words ...uint64) int {
	offset := 8 * len(a.frame)
	a.frame = append(a.frame, slices.Repeat(words, max(vectorWords/len(words), 1))...)
	return offset
}

func (a *assembler) constant(bits uint64) int {
	if a.constants[bits] == 0 {
		a.constants[bits] = a.place(bits)
	}
	return a.constants[bits]
}

// take returns a register for a value. A pinned register is taken only if reuse allows.
func (a *assembler) take(value int, reuse bool) byte {
	best, furthest := 0, -1
	for r, held := range a.holds {
		next := len(a.instructions)
		if held != noValue && len(a.uses[held]) > 0 {
			next = a.uses[held][0]
		}
		if next > furthest && (!a.pinned[r] || reuse && next == len(a.instructions)) {
			best, furthest = r, next
		}
	}
	a.evict(best)
	a.holds[best], a.pinned[best] = value, true
	return byte(best)
}

func (a *assembler) evict(r int) {
	if held := a.holds[r]; held != noValue && len(a.uses[held]) > 0 && a.homes[held] == 0 {
		a.homes[held] = a.place(0)
		a.evex(vstore, byte(r), 0, inFrame(a.homes[held]), 0)
	}
	a.holds[r] = noValue
}

// anywhere returns a value's register, or its place in the frame.
func (a *assembler) anywhere(value int) operand {
	if r := slices.Index(a.holds[:], value); r >= 0 {
		a.pinned[r] = true
		return register(byte(r))
	}
	return inFrame(a.homes[value])
}

func (a *assembler) inRegister(value int) byte {
	at := a.anywhere(value)
	if !at.memory {
		return at.number
	}
	r := a.take(value, false)
	a.evex(vload, r, 0, at, 0)
	return r
}

// result returns the register for instruction i, which may be that of an operand with no use left.
func (a *assembler) result(i int, reuse bool) byte {
	a.done(i)
	return a.take(i, reuse)
}

func (a *assembler) done(i int) {
	for _, arg := range a.instructions[i].Args {
		a.uses[arg] = slices.DeleteFunc(a.uses[arg], func(use int) bool { return use == i })
	}
}

// straight writes some instructions, and leaves in K1 the lanes that have not strayed.
func (a *assembler) straight(from, to int) bool {
	a.tests = 0
	for i := from; i < to; i++ {
		a.pinned = [temporary]bool{}
		switch {
		case i+1 < to && a.fusedTest(i):
			i++
		case !a.access(i) && !a.compute(i):
			return false
		}
	}
	if a.tests == 0 {
		a.masks(kand, 1, invariantMask, invariantMask)
	}
	for k := 2; k <= min(a.tests, gatherers); k++ {
		a.masks(kand, 1, 1, byte(k))
	}
	return true
}

func (a *assembler) assemble(invariant int) bool {
	a.bytes(0x31, 0xC9, 0x45, 0x31, 0xC0) // XOR ECX, ECX; XOR R8D, R8D
	a.masks(kxnor, invariantMask, 0, 0)
	if !a.straight(0, invariant) {
		return false
	}
	a.masks(kand, invariantMask, 1, 1)
	for r := range a.holds {
		a.evict(r)
	}
	next := len(a.code)
	if !a.straight(invariant, len(a.instructions)) {
		return false
	}
	a.bytes(0xC5, 0xF9, 0x98, 0xC9) // KORTESTB K1, K1, which sets the carry if no lane strayed
	skip := a.jump(ifBelow)
	a.bytes(0xC5, 0xF9, 0x93, 0xC1, 0xF6, 0xD0)                         // KMOVB EAX, K1; NOT AL
	a.bytes(0x89, 0xCA, 0xC1, 0xEA, 6, 0x88, 0x04, 0x17)                // MOV EDX, ECX; SHR EDX, 6; MOV [RDI+RDX], AL
	a.bytes(0xF3, 0x0F, 0xB8, 0xC0, 0x49, 0x01, 0xC0, 0x49, 0x39, 0xF0) // POPCNT EAX, EAX; ADD R8, RAX; CMP R8, RSI
	giveUp := a.jump(ifAbove)
	skip(len(a.code))
	a.bytes(0x83, 0xC1, vectorBytes, 0x81, 0xF9) // ADD ECX, vectorBytes; CMP ECX, 8*Size
	a.code = binary.LittleEndian.AppendUint32(a.code, 8*Size)
	a.jump(ifBelow)(next)
	giveUp(len(a.code))
	a.bytes(0xC3) // RET
	return true
}

// gatherer returns the mask register for the next test, and the one with the lanes to try.
func (a *assembler) gatherer() (k, among byte) {
	k, among = byte(1+a.tests%gatherers), invariantMask
	if a.tests++; a.tests > gatherers {
		among = k
	}
	return k, among
}

// comparison returns the instruction that sets a mask register where a routine's result is, or is not, true.
func comparison(routine string, holds bool) (op opcode, predicate []byte, ok bool) {
	if routine == "noneOf" {
		return map[bool]opcode{true: vptestnmq, false: vptestmq}[holds], nil, true
	}
	name, suffix, _ := strings.Cut(routine, "F")
	code, ok := predicates[name]
	if !holds {
		code ^= negation
	}
	return map[string]opcode{"": vpcmpuq, "64": vcmppd, "32": vcmpps}[suffix], []byte{code}, ok
}

// fusedTest writes a comparison and the test that is its only use as one instruction.
func (a *assembler) fusedTest(i int) bool {
	if !slices.Equal(a.uses[i], []int{i + 1}) {
		return false
	}
	in, test := a.instructions[i], a.instructions[i+1].Routine
	op, predicate, ok := comparison(in.Routine, test == Expect)
	if !ok || op == vcmpps || test != Expect && test != Reject {
		return false
	}
	second := a.anywhere(in.Args[1])
	k, among := a.gatherer()
	a.evex(op, k, a.inRegister(in.Args[0]), second, among, predicate...)
	a.done(i)
	return true
}

// access writes one of the routines that only a Loop has.
func (a *assembler) access(i int) bool {
	switch in := a.instructions[i]; in.Routine {
	case Constant:
		a.homes[i] = a.constant(in.Constant)
	case Load:
		a.address(uintptr(unsafe.Pointer(in.Register)))
		a.evex(vload, a.result(i, false), 0, indexed(rcx, 0), 0)
	case Store:
		a.address(uintptr(unsafe.Pointer(in.Register)))
		a.evex(vstore, a.inRegister(in.Args[0]), 0, indexed(rcx, 0), 0)
		a.done(i)
	case Expect, Reject:
		op, _, _ := comparison("noneOf", in.Routine == Reject)
		mask := a.inRegister(in.Args[0])
		k, among := a.gatherer()
		a.evex(op, k, mask, register(mask), among)
		a.done(i)
	case Lookup:
		a.lookup(i, in.Column)
	default:
		return false
	}
	return true
}

func (a *assembler) lookup(i int, column []uint64) {
	row := a.inRegister(a.instructions[i].Args[0])
	dst := a.result(i, false)
	if len(column) <= 2*vectorWords {
		table := a.place(slices.Repeat(column, 2*vectorWords/len(column))...)
		a.evex(vload, dst, 0, inFrame(table), 0)
		a.evex(vpermt2q, dst, row, inFrame(table+vectorBytes), 0)
		return
	}
	// A gather is slow, and neighbouring inputs mostly read one row.
	const first, rows = temporary, temporary + 1
	a.evex(vpandq, rows, row, inFrame(a.constant(uint64(len(column)-1))), 0)
	a.address(uintptr(unsafe.Pointer(&column[0])))
	a.lowWord(rows)
	a.evex(vpbroadcastq, dst, 0, indexed(rdx, 3), 0)
	a.evex(vpbroadcastq, first, 0, register(rows), 0)
	a.evex(vpcmpuq, temporaryMask, first, register(rows), 0, predicates["equal"])
	a.bytes(0xC5, 0xF9, 0x98, 0xFF) // KORTESTB K7, K7, which sets the carry if all are equal
	skip := a.jump(ifBelow)
	a.masks(kxnor, temporaryMask, 0, 0)
	a.evex(vpgatherqq, dst, 0, indexed(rows, 3), temporaryMask)
	skip(len(a.code))
}

// compute writes one of the routines that Accelerated knows.
func (a *assembler) compute(i int) bool {
	in := a.instructions[i]
	if len(in.Args) == 0 {
		return false
	}
	last := a.anywhere(in.Args[len(in.Args)-1])
	if len(in.Args) == 1 {
		return a.unary(i, last)
	}
	if len(in.Args) == 3 {
		op, fused := fusedOpcodes[in.Routine]
		first := a.anywhere(in.Args[0])
		second := a.inRegister(in.Args[1])
		dst := a.result(i, false)
		if a.evex(vload, dst, 0, first, 0); fused {
			a.evex(op, dst, second, last, 0)
		} else {
			a.evex(vpternlogq, dst, second, last, 0, 0xCA)
		}
		return fused || in.Routine == "blend"
	}
	first := a.inRegister(in.Args[0])
	dst := a.result(i, true)
	op, known := binaryOpcodes[in.Routine]
	switch compare, predicate, isTest := comparison(in.Routine, true); {
	case known:
		a.evex(op, dst, first, last, 0)
	case in.Routine == "divF32":
		a.evex(vdivps, dst, first, last, 0)
		a.evex(vpandq, dst, dst, inFrame(a.constant(1<<32-1)), 0)
	case isTest && compare == vcmpps:
		a.evex(compare, temporaryMask, first, last, 0, predicate...)
		a.evex(vpmovm2d, dst, 0, register(temporaryMask), 0)
		a.evex(vpshufd, dst, 0, register(dst), 0, 0b10100000)
	case isTest:
		a.evex(compare, temporaryMask, first, last, 0, predicate...)
		a.evex(vpmovm2q, dst, 0, register(temporaryMask), 0)
	default:
		return false
	}
	return true
}

func (a *assembler) unary(i int, x operand) bool {
	in := a.instructions[i]
	op, known := unaryOpcodes[in.Routine]
	withConstant, hasConstant := constantOpcodes[in.Routine]
	if hasConstant || in.Routine == "widen" {
		x = register(a.inRegister(in.Args[0]))
	}
	switch dst := a.result(i, true); {
	case known:
		a.evex(op, dst, 0, x, 0)
	case hasConstant:
		a.evex(withConstant.opcode, dst, x.number, inFrame(a.constant(withConstant.constant)), 0)
	case in.Routine == "nearestF64":
		a.evex(vrndscalepd, dst, 0, x, 0, 8)
	case in.Routine == "narrow":
		a.evex(vcvtpd2ps, dst, 0, x, 0)
		a.evex(vpmovzxdq, dst, 0, register(dst), 0)
	case in.Routine == "widen":
		a.evex(vpmovqd, x.number, 0, register(dst), 0)
		a.evex(vcvtps2pd, dst, 0, register(dst), 0)
	default:
		return false
	}
	return true
}
