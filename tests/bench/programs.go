package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/templates"
	"github.com/oddmath/oddmath/tests/bench/race"
	"github.com/oddmath/oddmath/tests/internal/classes"
)

// bench builds the programs and libraries that a race needs, each once.
type bench struct {
	work    string
	recipes map[string]string
	built   map[string]bool
}

func (b *bench) path(name string) string { return filepath.Join(b.work, name) }

func command(dir, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(out), nil
}

const (
	sharedFlags = "-shared -fPIC -fno-semantic-interposition -Wl,-Bsymbolic "
	directFlags = sharedFlags + "-O2 -fno-builtin -falign-loops=64 tests/bench/testdata/direct.c "
	llvmArchive = "/usr/lib/llvm-19/lib/libllvmlibc.a"
)

// within returns the subjects that a library has, by their C names.
func within(among []subject, suffix string, nmArgs ...string) (names []string, err error) {
	symbols, err := command("", "nm", append(nmArgs, "--quiet", "--defined-only", "--without-symbol-versions")...)
	for _, s := range among {
		if strings.Contains(symbols, " "+s.name+suffix+"\n") {
			names = append(names, s.name+suffix)
		}
	}
	return names, err
}

// calls returns the flag that has direct.c call some functions.
func calls(names []string) string { return "-DCALLS=CALL(" + strings.Join(names, ")CALL(") + ")" }

// findRecipes works out cc's arguments for each product.
func (b *bench) findRecipes() error {
	var ours []string
	for _, s := range subjects {
		ours = append(ours, "odd_"+s.name+"f")
	}
	libm, pathErr := command("", "cc", "-print-file-name=libm.so.6")
	inGlibc, glibcErr := within(everySubject(), "f", "-D", strings.TrimSpace(libm))
	inLLVM, llvmErr := within(everySubject(), "f", llvmArchive)
	inLLVM64, llvm64Err := within(namesOf64(), "", llvmArchive)
	b.recipes = map[string]string{
		"race":            "-O2 -falign-loops=64 tests/bench/testdata/race.c -ldl",
		"race64":          "-O2 -falign-loops=64 -DREAL=double tests/bench/testdata/race.c -ldl",
		"plain64.so":      sharedFlags + "-O2 out/float64/c/oddmath64.c",
		"llvm64.so":       sharedFlags + "-O2 -fno-builtin " + b.path("llvm64.c") + " " + llvmArchive,
		"wrong":           "-O2 -rdynamic tests/bench/testdata/wrong.c out/c/oddmath.c -ldl",
		"apply":           "-O2 tests/bench/testdata/apply.c -ldl",
		"plain.so":        sharedFlags + "-O2 out/c/oddmath.c",
		"convert.so":      sharedFlags + "-O2 -fno-plt -Iout/c tests/bench/testdata/convert.c " + b.path("plain.so"),
		"libm.so":         sharedFlags + "-O2 out/c/oddmath-libm.c -lm",
		"v3.so":           sharedFlags + "-O2 -march=x86-64-v3 -DODD_NO_SIMD out/c/oddmath.c",
		"direct.so":       directFlags + calls(ours) + " -DODD_NO_SIMD out/c/oddmath.c",
		"direct-glibc.so": directFlags + calls(inGlibc) + " -lm",
		"direct-llvm.so":  directFlags + calls(inLLVM) + " " + llvmArchive,
		"llvm.so":         sharedFlags + "-O2 -fno-builtin " + b.path("llvm.c") + " " + llvmArchive,
		"own.so":          sharedFlags + "-O2 " + b.path("own/c/oddmath.c"),
		"formulas.so":     sharedFlags + "-O2 tests/bench/testdata/defined.c -lm",
		"sleef.so":        sharedFlags + "-O2 tests/bench/testdata/formulas.c -lsleef",
	}
	for _, t := range searchedTargets {
		b.recipes["cliffs-"+t.element] = fmt.Sprintf("-O2 -DELEMENT=%s -DSIZE=%d tests/bench/testdata/cliffs.c -ldl", t.element, classes.Size)
	}
	for _, name := range narrowInC {
		b.recipes[name+".so"] = sharedFlags + "-O2 " + filepath.Join(b.path(name), "c", name+".c")
	}
	return errors.Join(pathErr, glibcErr, llvmErr, llvm64Err, b.exposeLLVM("llvm.c", inLLVM), b.exposeLLVM("llvm64.c", inLLVM64))
}

// compile builds the named products with cc.
func (b *bench) compile(names ...string) error {
	for _, name := range names {
		if b.built[name] {
			continue
		}
		if target := strings.TrimSuffix(name, ".so"); slices.Contains(narrowInC, target) {
			if err := b.emitNarrow(target); err != nil {
				return err
			}
		}
		if _, err := command("", "cc",
			append([]string{"-o", b.path(name)}, strings.Fields(b.recipes[name])...)...); err != nil {
			return err
		}
		b.built[name] = true
	}
	return nil
}

// exposeLLVM writes a source file that exports LLVM libc's hidden functions. An ifunc gives dlsym
// the function's own address, with no jump in between.
func (b *bench) exposeLLVM(file string, names []string) error {
	var text strings.Builder
	for _, name := range names {
		fmt.Fprintf(&text, "float %[1]s(float);\nstatic float (*find_%[1]s(void))(float) { return %[1]s; }\n"+
			"float llvm_%[1]s(float) __attribute__((ifunc(\"find_%[1]s\")));\n", name)
	}
	return os.WriteFile(b.path(file), []byte(text.String()), 0o666)
}

// timeProgram runs a program on some inputs, whose file takes the place of "INPUTS" among the
// arguments, and keeps the times that it prints.
func (b *bench) timeProgram(times race.Times, xs any, program string, args ...string) error {
	data, err := binary.Append(nil, binary.LittleEndian, xs)
	if err = errors.Join(err, os.WriteFile(b.path("INPUTS"), data, 0o666)); err != nil {
		return err
	}
	out, err := command(b.work, b.path(program), args...)
	for line := range strings.Lines(out) {
		name, number, _ := strings.Cut(strings.TrimSpace(line), " ")
		time, parseErr := strconv.ParseFloat(number, 64)
		err = errors.Join(err, parseErr)
		times.Keep(name, time)
	}
	return err
}

// raceC times C contenders, written as testdata/race.c describes.
func (b *bench) raceC(times race.Times, xs []float32, rounds int, contenders ...string) error {
	if err := b.compile("race", "plain.so"); err != nil {
		return err
	}
	return b.timeProgram(times, xs, "race", append([]string{"INPUTS", fmt.Sprint(rounds)}, contenders...)...)
}

// narrowInC are the narrow formats whose C libraries are timed too.
var narrowInC = []string{"bf16", "f16"}

// emitNarrow emits the libraries of a format, under its name.
func (b *bench) emitNarrow(name string) (err error) {
	if !b.built[name] {
		_, err = command("", "go", "run", "./cmd/emit", "--format", name, "--package", name, "--prefix", name+"_", "--out", b.path(name))
	}
	b.built[name] = true
	return err
}

// buildNarrow emits the narrow libraries and builds the program that races them.
func (b *bench) buildNarrow() error {
	if b.built["narrow"] {
		return nil
	}
	module := b.path("module")
	sources := map[string]string{"oddmath": "out/go/oddmath", "race": "tests/bench/race"}
	for _, name := range []string{"bf16", "f16", "e4m3fn"} {
		if err := b.emitNarrow(name); err != nil {
			return err
		}
		sources[name] = filepath.Join(b.path(name), "go", name)
	}
	for name, source := range sources {
		if err := os.CopyFS(filepath.Join(module, name), os.DirFS(source)); err != nil {
			return err
		}
	}
	program, err := template.New("narrow.go.tmpl").Funcs(templates.Funcs).ParseFiles("tests/bench/testdata/narrow.go.tmpl")
	if err != nil {
		return err
	}
	functions := slices.DeleteFunc(funcs.Catalogue(), func(f *funcs.Function) bool { return f.Function == nil })
	var text bytes.Buffer
	if err := errors.Join(program.Execute(&text, functions),
		os.WriteFile(filepath.Join(module, "main.go"), text.Bytes(), 0o666),
		os.WriteFile(filepath.Join(module, "go.mod"), []byte("module narrow\n\ngo 1.22\n"), 0o666)); err != nil {
		return err
	}
	_, err = command(module, "go", "build", "-o", b.path("narrow"), ".")
	b.built["narrow"] = true
	return err
}
