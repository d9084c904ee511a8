// Package fingerprint identifies the source code that a computation depends on, so that a stored
// result can be known to be out of date. Comments, layout and unrelated declarations do not count.
package fingerprint

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"
)

// Sources holds the files of some packages, by package name.
type Sources struct {
	packages map[string]fs.FS
	parse    sync.Once
	// declared holds declarations under "package.Name", and methods under ".Name".
	declared map[string][]*declaration
	all      []*declaration
}

// Prover holds the oracle and the prover. Each of their packages adds itself at start-up.
var Prover Sources

// Add adds a package. Its Go files and its assembly count, but not its tests.
func (s *Sources) Add(pkg string, files fs.FS) {
	if s.packages == nil {
		s.packages = map[string]fs.FS{}
	}
	s.packages[pkg] = files
}

type declaration struct {
	pkg, text string
	uses      []string
}

// Of returns the fingerprint of the named declarations ("package.Name"), of those in the package
// pkg that hold the string literal, and of all that these may use. A method counts as used wherever
// its name is.
func (s *Sources) Of(pkg, literal string, names ...string) string {
	s.parse.Do(s.parseAll)
	var texts []string
	seen := map[*declaration]bool{}
	var visit func(*declaration)
	visitAll := func(names []string) {
		for _, name := range names {
			for _, d := range s.declared[name] {
				visit(d)
			}
		}
	}
	visit = func(d *declaration) {
		if !seen[d] {
			seen[d], texts = true, append(texts, d.pkg+" "+d.text)
			visitAll(d.uses)
		}
	}
	visitAll(names)
	for _, d := range s.all {
		if d.pkg == pkg && strings.Contains(d.text, fmt.Sprintf(" %q ", literal)) {
			visit(d)
		}
	}
	slices.Sort(texts)
	return fmt.Sprintf("%.16x", sha256.Sum256([]byte(strings.Join(texts, "\n"))))
}

// parseAll panics on an error, since these files were compiled into the program.
func (s *Sources) parseAll() {
	s.declared = map[string][]*declaration{}
	for pkg, files := range s.packages {
		entries, err := fs.ReadDir(files, ".")
		if err != nil {
			panic(err)
		}
		for _, entry := range entries {
			text, err := fs.ReadFile(files, entry.Name())
			switch {
			case err != nil:
				panic(err)
			case path.Ext(entry.Name()) == ".s":
				digest := sha256.Sum256(bytes.Join(bytes.Fields(text), []byte(" ")))
				s.declare(&declaration{pkg: pkg, text: fmt.Sprintf("%x", digest)}, pkg+".init")
			case !strings.HasSuffix(entry.Name(), "_test.go"):
				s.parseFile(pkg, text)
			}
		}
	}
}

func (s *Sources) declare(d *declaration, names ...string) {
	s.all = append(s.all, d)
	for _, name := range names {
		s.declared[name] = append(s.declared[name], d)
	}
}

func (s *Sources) parseFile(pkg string, text []byte) {
	file, err := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	if err != nil {
		panic(err)
	}
	read := func(n ast.Node) *declaration { return s.scan(pkg, text[n.Pos()-file.FileStart:n.End()-file.FileStart]) }
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if decl.Recv == nil {
				s.declare(read(decl), pkg+"."+decl.Name.Name)
			} else if decl.Name.Name != "String" { // which only words a message, and would bring in every format's names
				s.declare(read(decl), "."+decl.Name.Name)
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				var extent ast.Node = spec
				if decl.Tok == token.CONST { // with iota, a constant depends on its neighbours
					extent = decl
				}
				s.declare(read(extent), namesOf(pkg, spec)...)
			}
		}
	}
}

func namesOf(pkg string, spec ast.Spec) (names []string) {
	switch spec := spec.(type) {
	case *ast.TypeSpec:
		names = append(names, pkg+"."+spec.Name.Name)
	case *ast.ValueSpec:
		for _, name := range spec.Names {
			if name.Name != "_" { // nothing can use that
				names = append(names, pkg+"."+name.Name)
			}
		}
	}
	return names
}

// scan reduces a declaration to its tokens. What a package does at start-up, and its assembly,
// count as used by all of it.
func (s *Sources) scan(pkg string, source []byte) *declaration {
	var tokens scanner.Scanner
	tokens.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	d, words := &declaration{pkg: pkg, uses: []string{pkg + ".init"}}, []string{"", ""}
	for _, kind, word := tokens.Scan(); kind != token.EOF; _, kind, word = tokens.Scan() {
		if !kind.IsLiteral() {
			word = kind.String()
		}
		switch qualifier := words[len(words)-2]; {
		case kind != token.IDENT:
		case words[len(words)-1] == ".":
			d.uses = append(d.uses, "."+word, qualifier+"."+word)
		default:
			d.uses = append(d.uses, pkg+"."+word)
		}
		words = append(words, word)
	}
	d.text = strings.Join(words, " ")
	return d
}
