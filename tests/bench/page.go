package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"slices"
	"text/template"
)

const (
	pageFile  = "docs/performance.md"
	chartFile = "docs/img/speed.png"
)

//go:embed performance.md.tmpl
var pageTemplate string

// Mean is for the template. It is empty where the machine has no such figure.
func (m machine) Mean(suite, dividend, divisor string) string {
	r := m.Suites[suite].of(suite)
	return number(r.mean(r.subjects, column{dividend: dividend, divisor: divisor}))
}

// Table is for the template.
func (m machine) Table(suite string, i int) (string, error) {
	run, ok := m.Suites[suite]
	if !ok {
		return "", fmt.Errorf("%s has no run of the suite %s", m.file(), suite)
	}
	return run.of(suite).markdown(suites[suite].tables(m.instructionSets())[i]), nil
}

// printPage gives the means of every machine that has run a suite, and the first one's figures in full.
func printPage(machines []machine) ([]byte, error) {
	having := func(suite string) []machine {
		return slices.DeleteFunc(slices.Clone(machines), func(m machine) bool { return m.Suites[suite].Times == nil })
	}
	page, err := template.New("").Funcs(template.FuncMap{"machines": having}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = page.Execute(&text, machines[0])
	return text.Bytes(), err
}

func writePage() error {
	machines, err := storedMachines()
	if err != nil {
		return err
	}
	text, err := printPage(machines)
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(pageFile, text, 0o666), machines[0].drawChart(chartFile))
}
