package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

var (
	armCores    = []string{"neoverse-n1", "neoverse-v2"} // as in Graviton2 and Graviton4
	spelledWord = regexp.MustCompile(`WORD \S+ // (.*)`)
	vectorLoad  = regexp.MustCompile(`FMOV([DQ]) \d+\(R\w+\), F(\d+)`)
	totalCycles = regexp.MustCompile(`Total Cycles: +(\d+)`)
)

// neon has llvm-mca estimate the cycles an element of the vector instructions on a kernel's main path.
func (b *bench) neon(s subject, times race.Times) error {
	const iterations, block = 200, 8
	assembly, err := os.ReadFile("out/go/oddmath/vector_arm64.s")
	if err != nil {
		return err
	}
	_, kernel, _ := strings.Cut(string(assembly), "TEXT ·"+s.name+"NEON(")
	_, kernel, _ = strings.Cut(kernel, "next:")
	kernel, _, _ = strings.Cut(kernel, "special:")
	loop := ""
	for line := range strings.Lines(kernel) {
		if word := spelledWord.FindStringSubmatch(line); word != nil {
			loop += word[1] + "\n"
		} else if load := vectorLoad.FindStringSubmatch(line); load != nil {
			loop += fmt.Sprintf("ldr %s%s, [x1]\n", strings.ToLower(load[1]), load[2])
		}
	}
	if err := os.WriteFile(b.path("loop.s"), []byte(loop), 0o666); err != nil {
		return err
	}
	for _, core := range armCores {
		out, err := command(b.work, "llvm-mca-19", "-mtriple=aarch64", "-mcpu="+core,
			fmt.Sprint("-iterations=", iterations), "loop.s")
		match := totalCycles.FindStringSubmatch(out)
		if match == nil {
			return errors.Join(err, errors.New("llvm-mca gave no count of cycles"))
		}
		cycles, _ := strconv.ParseFloat(match[1], 64) // the pattern admits only digits
		times.Keep("neon/"+core, cycles/iterations/block)
	}
	return nil
}

func neonTables([]oddmath.ISA) []table {
	var columns []column
	for _, core := range armCores {
		columns = append(columns, column{core, "neon/" + core, ""})
	}
	return []table{{"NEON kernels: an estimate of the cycles an element", columns}}
}
