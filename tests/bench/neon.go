package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/tests/bench/race"
)

var (
	armCores    = []string{"neoverse-n1", "neoverse-v2"} // as in Graviton2 and Graviton4
	spelledWord = regexp.MustCompile(`WORD \S+ // (.*)`)
	totalCycles = regexp.MustCompile(`Total Cycles: +(\d+)`)
)

// neon has llvm-mca estimate the cycles an element of the vector instructions on a kernel's main path.
func (b *bench) neon(s subject, times race.Times) error {
	const iterations, lanes = 200, 2
	assembly, err := os.ReadFile("out/go/oddmath/vector_arm64.s")
	if err != nil {
		return err
	}
	_, kernel, _ := strings.Cut(string(assembly), "TEXT ·"+s.name+"NEON(")
	_, kernel, _ = strings.Cut(kernel, "next:")
	kernel, _, _ = strings.Cut(kernel, "unusual:")
	loop := "ldr d" + regexp.MustCompile(`FMOVD.P 8\(R1\), F(\d+)`).FindStringSubmatch(kernel)[1] + ", [x1], #8\n"
	for _, match := range spelledWord.FindAllStringSubmatch(kernel, -1) {
		loop += match[1] + "\n"
	}
	if err := os.WriteFile(b.path("loop.s"), []byte(loop), 0o666); err != nil {
		return err
	}
	for _, core := range armCores {
		out, err := command(b.work, "llvm-mca-19", "-mtriple=aarch64", "-mcpu="+core, fmt.Sprint("-iterations=", iterations), "loop.s")
		match := totalCycles.FindStringSubmatch(out)
		if match == nil {
			return errors.Join(err, errors.New("llvm-mca gave no count of cycles"))
		}
		cycles, _ := strconv.ParseFloat(match[1], 64) // the pattern admits only digits
		times.Keep("neon/"+core, cycles/iterations/lanes)
	}
	return nil
}

func neonTables() []table {
	var columns []column
	for _, core := range armCores {
		columns = append(columns, column{core, "neon/" + core, ""})
	}
	return []table{{"NEON kernels: an estimate of the cycles an element", columns}}
}
