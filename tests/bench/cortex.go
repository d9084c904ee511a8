package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/funcs"
)

// This file counts what the library for --arith float32 costs on a Cortex-M4F, beside newlib.

const (
	cortexCC = "arm-none-eabi-gcc -O2 -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -ffunction-sections -fdata-sections " +
		"-fno-builtin -Wl,--gc-sections -nostartfiles"
	// cortexCalls is enough to meet the accurate path a few times.
	cortexCalls = 1 << 12
)

// cortexCost is that of one function of one library.
type cortexCost struct {
	mean                float64
	worst, stack, flash int
}

func (b *bench) cortexCompile(args ...string) error {
	words := slices.Concat(strings.Fields(cortexCC), []string{"-I", b.path("c")}, args)
	_, err := command("", words[0], words[1:]...)
	return err
}

// cortexProgram links one that makes a call, and returns its size.
func (b *bench) cortexProgram(call string, paints int) (flash int, err error) {
	if err := b.cortexCompile("-DCALL="+call, fmt.Sprint("-DPAINTS=", paints), "tests/bench/testdata/cortex.c", b.path("newlib.o"),
		b.path("oddmath.o"), "-lm", "-o", b.path("cortex")); err != nil {
		return 0, err
	}
	sizes, err := command("", "arm-none-eabi-size", b.path("cortex"))
	if err != nil {
		return 0, err
	}
	var code, data int
	_, row, _ := strings.Cut(sizes, "\n")
	_, err = fmt.Sscan(row, &code, &data)
	return code + data, err
}

// cortexRun returns the instructions between the marks of each call, and the stack that the program reports.
func (b *bench) cortexRun(pairs [][2]float32, traces bool) (counts []int, stack int, err error) {
	var in, out bytes.Buffer
	cmd := exec.Command("qemu-arm", "-d", "in_asm,exec,nochain", b.path("cortex"))
	if !traces {
		cmd.Args = slices.Delete(cmd.Args, 1, 3)
	}
	cmd.Stdin, cmd.Stdout = &in, &out
	log, pipeErr := cmd.StderrPipe()
	if err := errors.Join(pipeErr, binary.Write(&in, binary.LittleEndian, pairs), cmd.Start()); err != nil {
		return nil, 0, err
	}
	// The log lists each block's instructions once, and then names the block each time that it runs.
	lengths, listed, isInside := map[string]int{}, 0, false
	for lines := bufio.NewScanner(log); lines.Scan(); {
		switch line := lines.Text(); {
		case strings.HasPrefix(line, "0x"):
			listed++
		case strings.HasPrefix(line, "Trace"):
			block := strings.Fields(line)[2]
			if listed > 0 {
				lengths[block], listed = listed, 0
			}
			if !strings.HasSuffix(line, "] mark") {
				if isInside {
					counts[len(counts)-1] += lengths[block]
				}
			} else if isInside = !isInside; isInside {
				counts = append(counts, 0)
			}
		}
	}
	if err := cmd.Wait(); err != nil {
		return nil, 0, fmt.Errorf("qemu-arm: %w", err)
	}
	if traces && len(counts) != len(pairs) {
		return nil, 0, fmt.Errorf("the log of qemu-arm has %d calls of %d", len(counts), len(pairs))
	}
	return counts, int(binary.LittleEndian.Uint32(out.Bytes())), nil
}

func cortexCall(prefix, name string) string {
	switch f, _ := funcs.Find(name); {
	case f.Parts != nil:
		return prefix + name + "f(pair[0], &first, &second)"
	case f.Binary != nil:
		return "first = " + prefix + name + "f(pair[0], pair[1])"
	}
	return "first = " + prefix + name + "f(pair[0])"
}

// cortexInputs returns the subject's usual inputs, and those of its corpus.
func (b *bench) cortexInputs(s subject) (usual, hard [][2]float32, err error) {
	random, reach := rand.New(rand.NewPCG(5, 6)), 0.0
	if i := slices.IndexFunc(binarySubjects, func(other binarySubject) bool { return other.name == s.name }); i >= 0 {
		reach = binarySubjects[i].reach
	}
	for _, x := range s.inputs(cortexCalls) {
		usual = append(usual, [2]float32{x, float32((2*random.Float64() - 1) * reach)})
	}
	f, err := funcs.Find(s.name)
	if err != nil {
		return nil, nil, err
	}
	cases, err := corpus.Read(os.DirFS(b.work), corpus.FileName(f.Results()[0].Name))
	if err != nil {
		return nil, nil, err
	}
	for _, c := range cases.Cases {
		hard = append(hard, [2]float32{math.Float32frombits(c.Input), math.Float32frombits(c.Second)})
	}
	return usual, hard, nil
}

// cortexCostOf takes the cost of a program that calls nothing, which does not count.
func (b *bench) cortexCostOf(call string, usual, hard [][2]float32, idle cortexCost) (cost cortexCost, err error) {
	all := slices.Concat(usual, hard)
	if _, err = b.cortexProgram(call, 1); err != nil {
		return cost, err
	}
	if _, cost.stack, err = b.cortexRun(all, false); err != nil {
		return cost, err
	}
	if cost.flash, err = b.cortexProgram(call, 0); err != nil {
		return cost, err
	}
	counts, _, err := b.cortexRun(all, true)
	if err != nil {
		return cost, err
	}
	for _, count := range counts[:len(usual)] {
		cost.mean += float64(count) / float64(len(usual))
	}
	return cortexCost{cost.mean - idle.mean, slices.Max(counts) - idle.worst, cost.stack, cost.flash - idle.flash}, nil
}

func (b *bench) countOnCortex(chosen []subject) error {
	emit := append([]string{"run", "./cmd/emit", "--arith", "float32", "--lang", "c", "--out", b.work}, strings.Fields(*emitFlags)...)
	if _, err := command("", "go", emit...); err != nil {
		return err
	}
	if err := errors.Join(b.cortexCompile("-c", b.path("c/oddmath.c"), "-o", b.path("oddmath.o")),
		b.cortexCompile("-c", "tests/testdata/newlib.c", "-o", b.path("newlib.o"))); err != nil {
		return err
	}
	idle, err := b.cortexCostOf("first = pair[0]", make([][2]float32, 1), nil, cortexCost{})
	if err != nil {
		return err
	}
	fmt.Println("| | mean instructions | newlib's | ratio | most seen | newlib's | flash | newlib's | stack | newlib's |")
	fmt.Println("| --- |" + strings.Repeat(" --: |", 9))
	var logRatios float64
	for _, s := range chosen {
		usual, hard, err := b.cortexInputs(s)
		if err != nil {
			return err
		}
		ours, ourErr := b.cortexCostOf(cortexCall("odd_", s.name), usual, hard, idle)
		peer, peerErr := b.cortexCostOf(cortexCall("", s.name), usual, hard, idle)
		if err := errors.Join(ourErr, peerErr); err != nil {
			return err
		}
		logRatios += math.Log(ours.mean / peer.mean)
		fmt.Printf("| %s | %.0f | %.0f | %.2f | %d | %d | %d | %d | %d | %d |\n", s.name, ours.mean, peer.mean, ours.mean/peer.mean,
			ours.worst, peer.worst, ours.flash, peer.flash, ours.stack, peer.stack)
	}
	fmt.Printf("| **all** | | | %.2f | | | | | | |\n", math.Exp(logRatios/float64(len(chosen))))
	var flash []string
	for _, prefix := range []string{"odd_", ""} {
		size, err := b.cortexProgram(strings.ReplaceAll("first = @expf(*pair) + @logf(*pair) + @sinf(*pair) + @cosf(pair[1])", "@", prefix), 0)
		if err != nil {
			return err
		}
		flash = append(flash, strconv.Itoa(size-idle.flash))
	}
	fmt.Printf("\nexpf, logf, sinf and cosf together take %s bytes of flash, and newlib's take %s.\n", flash[0], flash[1])
	return nil
}
