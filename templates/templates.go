// Package templates holds the text around the printed graphs: layout only, no mathematics.
package templates

import (
	"bytes"
	"embed"
	"fmt"
	"math"
	"path"
	"text/template"

	"github.com/Masterminds/sprig/v3"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/release"
)

//go:embed */*.tmpl
var files embed.FS

// Licence is the text of the project's licence, which covers its output too.
//
//go:embed LICENSE
var Licence string

// Funcs are those that templates have beside sprig's.
var Funcs = template.FuncMap{
	"code": rounding.Code, "version": func() string { return release.Version },
	"float64Of": math.Float64frombits, "goValue": GoValue, "hex": func(v any) string { return fmt.Sprintf("%#x", v) },
}

// GoValue returns an expression for the Go function that gives only the value, rounded to nearest.
// qualifier starts the package's names, and element is the type of a value.
func GoValue(f *funcs.Function, qualifier, element string) string {
	if !f.HasSign() {
		return qualifier + f.GoName
	}
	return fmt.Sprintf("func(x %s) %[1]s { y, _ := %s%s(x); return y }", element, qualifier, f.GoName)
}

// Render fills in the template with the given name, such as "c/header.h". It may use any other
// template of its folder, and the table of C entry points.
func Render(name string, data any) ([]byte, error) {
	set, err := template.New("").Funcs(sprig.HermeticTxtFuncMap()).Funcs(Funcs).
		ParseFS(files, path.Dir(name)+"/*.tmpl", "c/table.c.tmpl")
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = set.ExecuteTemplate(&text, path.Base(name)+".tmpl", data)
	return text.Bytes(), err
}
