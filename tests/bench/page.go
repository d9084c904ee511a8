package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"os"
	"text/template"
)

//go:embed performance.md.tmpl
var pageTemplate string

// writePage writes the page of figures, from a run of every suite.
func (r results) writePage(file string) error {
	page, err := template.New("").Funcs(template.FuncMap{
		"mean": func(dividend, divisor string) string {
			return fmt.Sprintf("%.2f", r.mean(r.subjects, column{dividend: dividend, divisor: divisor}))
		},
		"table": func(suite string, i int) string { return r.markdown(suites[suite].tables()[i]) },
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
