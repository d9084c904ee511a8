package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"text/template"

	"github.com/oddmath/oddmath/out/go/oddmath"
)

//go:embed performance.md.tmpl
var pageTemplate string

// machine describes where the benchmark runs, since the ratios differ between processors.
func machine() (string, error) {
	info, err := os.ReadFile("/proc/cpuinfo")
	if err != nil {
		return "", err
	}
	model := regexp.MustCompile(`(?m)^model name\s*: (.+)`).FindSubmatch(info)
	if model == nil {
		return "", errors.New("/proc/cpuinfo names no model")
	}
	return fmt.Sprintf("%d cores of %s", runtime.NumCPU(), strings.NewReplacer("(R)", "", "(TM)", "").Replace(string(model[1]))), nil
}

// writePage writes the page of figures, from a run of every suite.
func (r results) writePage(file string) error {
	page, err := template.New("").Funcs(template.FuncMap{
		"mean": func(dividend, divisor string) (string, error) {
			mean := r.mean(r.subjects, column{dividend: dividend, divisor: divisor})
			if math.IsNaN(mean) {
				return "", fmt.Errorf("no function was timed for both %q and %q", dividend, divisor)
			}
			return fmt.Sprintf("%.2f", mean), nil
		},
		"avx512":  func() bool { return slices.Contains(instructionSets(), oddmath.AVX512) },
		"machine": machine,
		"passes":  func() int { return *passes },
		"table":   func(suite string, i int) string { return r.markdown(suites[suite].tables()[i]) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := page.Execute(&text, nil); err != nil {
		return err
	}
	return os.WriteFile(file, text.Bytes(), 0o666)
}
