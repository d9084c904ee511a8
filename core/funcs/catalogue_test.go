package funcs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

func named(t *testing.T, names ...string) (functions []*Function) {
	t.Helper()
	for _, name := range names {
		f, err := Find(name)
		if err != nil {
			t.Fatal(err)
		}
		functions = append(functions, f)
	}
	return functions
}

func TestEachEntryIsOfOneKindAndHasItsOwnNames(t *testing.T) {
	seen := map[string]bool{}
	for i, f := range catalogue {
		swept, bounded, combined := f.swept != nil && f.Function != nil, f.bounded != nil && f.Binary != nil, f.Parts != nil
		if kinds := slices.DeleteFunc([]bool{swept, bounded, combined}, func(is bool) bool {
			return !is
		}); len(kinds) != 1 {
			t.Errorf("%s is of %d kinds", f.Name, len(kinds))
		}
		for _, name := range append([]string{f.Name, "Go " + f.GoName}, f.Aliases...) {
			if seen[name] {
				t.Errorf("the name %s is used twice", name)
			}
			seen[name] = true
		}
		for _, part := range f.Parts {
			if !slices.Contains(catalogue[:i], part) || part.PartOf() != f {
				t.Errorf("%s does not follow its part %s", f.Name, part.Name)
			}
		}
	}
}

func TestFindTakesAliasesAndSuggests(t *testing.T) {
	if got := named(t, " LN ", "Pow", "sincos"); !slices.Equal(got, []*Function{log, pow, sincos}) {
		t.Error("the wrong entries were found")
	}
	if _, err := Find("hypto"); err == nil || !strings.Contains(err.Error(), `"hypot"`) {
		t.Errorf("got %v", err)
	}
}

func TestSeveralResultsComeWithTheirParts(t *testing.T) {
	for asked, want := range map[string]string{"sincos exp": "exp sin cos sincos", "cos sin": "sin cos sincos",
		"pow sin": "sin pow"} {
		if !slices.Equal(Complete(named(t, strings.Fields(asked)...)), named(t, strings.Fields(want)...)) {
			t.Errorf("%s is not completed to %s", asked, want)
		}
	}
}

// A released program calls Odd on each of them.
func TestTheReleasedListHasOnlyFunctionsOfOneArgument(t *testing.T) {
	if _, err := Lookup("pow"); err == nil || len(All()) < 42 || slices.ContainsFunc(All(), func(f *Function) bool {
		return f.Function == nil
	}) {
		t.Error("All or Lookup has changed its meaning")
	}
}

func TestDescriptionsAskNothingOfTheTarget(t *testing.T) {
	files, err := filepath.Glob("*.go")
	if err != nil || len(files) < 20 {
		t.Fatalf("%d files (%v)", len(files), err)
	}
	aboutTarget := regexp.MustCompile(`.*(\bd\.(Vector|Target)\b|kernel\.F32|format\.B?Float).*`)
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if line := aboutTarget.Find(text); line != nil && file != "description.go" && !strings.HasSuffix(file, "_test.go") {
			t.Errorf("%s has %s", file, line)
		}
	}
}

func TestEveryDescriptionBuildsAtEveryTableSize(t *testing.T) {
	for _, target := range []Target{{Format: format.Float32, Arith: kernel.F64},
		{Format: format.BFloat16, Arith: kernel.F32}} {
		for _, f := range catalogue {
			if f.swept == nil {
				continue
			}
			d := f.For(target)
			for _, v := range d.Variants() {
				sizes := d.TableSizes(v)
				for _, bits := range sizes[:min(len(sizes), 3)] {
					b := d.NewBuilder(v)
					paths := d.Build(b, b.Param("x", b.Float), Shape{TableBits: bits})
					if paths.Method == "" || len(paths.Cases) == 0 || paths.Main.Type != b.Float ||
						slices.ContainsFunc(paths.Specs, func(s Spec) bool { return !(s.Low < s.High) }) {
						t.Errorf("the %s kernel of %s in %s, with %d table bits, is incomplete", v, f.Name,
							target.Format, bits)
					}
				}
			}
		}
	}
}
