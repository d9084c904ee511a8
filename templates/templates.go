// Package templates holds the text around the printed graphs: layout only, no mathematics.
package templates

import (
	"bytes"
	"embed"
	"path"
	"text/template"

	"github.com/Masterminds/sprig/v3"

	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/release"
)

//go:embed */*.tmpl
var files embed.FS

// Render fills in the template with the given name, such as "c/header.h". It may use any other
// template of its folder.
func Render(name string, data any) ([]byte, error) {
	set, err := template.New("").Funcs(sprig.HermeticTxtFuncMap()).Funcs(template.FuncMap{"code": rounding.Code, "version": func() string { return release.Version }}).
		ParseFS(files, path.Dir(name)+"/*.tmpl")
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = set.ExecuteTemplate(&text, path.Base(name)+".tmpl", data)
	return text.Bytes(), err
}
