package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
)

// countWrong64 prints the share of a sample that each peer rounds wrongly, and on which math differs between ports. The measure
// is the emitted library.
func (b *bench) countWrong64(chosen []subject) error {
	const sampleSize = 1_000_000
	build := exec.Command("go", "build", "-o", b.path("arm64"), "./tests/bench")
	build.Env, build.Stderr = append(build.Environ(), "GOARCH=arm64"), os.Stderr
	if err := errors.Join(b.compile("apply"), build.Run()); err != nil {
		return err
	}
	fmt.Println("| | glibc | Go's math | math differs between amd64 and arm64 |\n| --- | --: | --: | --: |")
	for _, s := range chosen {
		calls := subjects64[s.name]
		if calls.kind == "-pair" || s.name == "exp10" { // which math lacks
			continue
		}
		first, second := s.inputs64(sampleSize)
		want, here, pairs := make([]float64, sampleSize), make([]float64, sampleSize), []byte(nil)
		calls.ours(want, first, second)
		calls.math(here, first, second)
		for i := range first {
			pairs, _ = binary.Append(pairs, binary.LittleEndian, []float64{first[i], second[i]}) // it fails only for other types
		}
		writeErr := os.WriteFile(b.path("INPUTS"), pairs, 0o666)
		glibc, glibcErr := command("", b.path("apply"), s.name, b.path("INPUTS"))
		arm, armErr := command("", "qemu-aarch64", b.path("arm64"), "apply", s.name, b.path("INPUTS"))
		if err := errors.Join(writeErr, glibcErr, armErr); err != nil {
			return err
		}
		fmt.Printf("| %s | %s | %s | %s |\n", s.name, shareThatDiffers(numbersIn(glibc), want), shareThatDiffers(here, want),
			shareThatDiffers(numbersIn(arm), here))
	}
	return nil
}

// applyMath is testdata/apply.c for Go's math.
func applyMath(name, file string) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	var arguments [2][]float64
	for i, x := range numbersIn(string(data)) {
		arguments[i%2] = append(arguments[i%2], x)
	}
	results := make([]float64, len(arguments[0]))
	subjects64[name].math(results, arguments[0], arguments[1])
	return binary.Write(os.Stdout, binary.LittleEndian, results)
}

func numbersIn(data string) []float64 {
	numbers := make([]float64, len(data)/8)
	for i := range numbers {
		numbers[i] = math.Float64frombits(binary.LittleEndian.Uint64([]byte(data[8*i : 8*i+8])))
	}
	return numbers
}

func shareThatDiffers(got, want []float64) string {
	count := 0
	for i, y := range want {
		if math.Float64bits(y) != math.Float64bits(got[i]) && (y == y || got[i] == got[i]) {
			count++
		}
	}
	return fmt.Sprintf("%.3g%%", 100*float64(count)/float64(len(want)))
}
