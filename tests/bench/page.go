package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strings"
	"text/template"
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
		"mean": func(dividend, divisor string) string {
			return fmt.Sprintf("%.2f", r.mean(r.subjects, column{dividend: dividend, divisor: divisor}))
		},
		"machine": machine,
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
