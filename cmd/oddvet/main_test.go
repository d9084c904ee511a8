package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/gotooltest"
	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/oddmath/oddmath/cmd/oddvet/internal/samebits"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"oddvet": main}) }

func TestReports(t *testing.T) {
	t.Parallel()
	analysistest.Run(t, analysistest.TestData(), samebits.NewAnalyzer(), "./fused", "./quiet", "./functions", "./complex", "./unfixable")
}

func TestTheTextOfFixes(t *testing.T) {
	t.Parallel()
	analyzer := samebits.NewAnalyzer()
	if err := analyzer.Flags.Set("math", "example.com/exact/v2"); err != nil {
		t.Fatal(err)
	}
	analysistest.RunWithSuggestedFixes(t, analysistest.TestData(), analyzer, "./fixes")
}

// Each script starts beside a copy of the cases, and of the committed packages.
func TestScripts(t *testing.T) {
	t.Parallel()
	params := testscript.Params{Dir: "testdata", Setup: func(env *testscript.Env) error {
		env.Setenv("GOFLAGS", os.Getenv("GOFLAGS"))
		for to, from := range map[string]string{
			"cases": "testdata", "cases/oddmath": "../../out/go/oddmath", "cases/oddmath64": "../../out/float64/go/oddmath64",
		} {
			if err := os.CopyFS(filepath.Join(env.WorkDir, to), os.DirFS(from)); err != nil {
				return err
			}
		}
		return nil
	}}
	if err := gotooltest.Setup(&params); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, params)
}
