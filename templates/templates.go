// Package templates holds the text around the printed graphs: layout only, no mathematics.
package templates

import (
	"bytes"
	"embed"
	"fmt"
	"path"
	"text/template"

	"github.com/Masterminds/sprig/v3"

	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/release"
)

//go:embed */*.tmpl
var files embed.FS

// Licence is the text of the project's licence, which covers its output too.
//
//go:embed LICENSE
var Licence string

// Funcs are those that templates have beside sprig's. The last three take a function's name.
var Funcs = template.FuncMap{
	"code": rounding.Code, "version": func() string { return release.Version },
	"goName": func(name string) string { return traits.Of(name).GoName }, "goPlain": GoPlain, "ofPairs": bivariate.Of,
}

// GoPlain returns an expression for the Go function that gives only the value, rounded to nearest.
// qualifier starts the package's names, and element is the type of a value.
func GoPlain(name, qualifier, element string) string {
	known := traits.Of(name)
	if known.Negative == nil {
		return qualifier + known.GoName
	}
	return fmt.Sprintf("func(x %s) %[1]s { y, _ := %s%s(x); return y }", element, qualifier, known.GoName)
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
