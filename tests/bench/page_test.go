package main

import (
	"bytes"
	"errors"
	"os"
	"testing"

	"github.com/oddmath/oddmath/tests/bench/race"
)

func TestThePageIsPrintedFromTheStoredFigures(t *testing.T) {
	t.Chdir("../..")
	machines, err := storedMachines()
	if err != nil {
		t.Fatal(err)
	}
	want, printErr := printPage(machines)
	got, readErr := os.ReadFile(pageFile)
	if err := errors.Join(printErr, readErr); err != nil || !bytes.Equal(bytes.ReplaceAll(got, []byte("\r"), nil), want) {
		t.Errorf("%s is stale (%v); run go run ./tests/bench page", pageFile, err)
	}
}

func TestARunReplacesOnlyItsOwnSuites(t *testing.T) {
	if _, err := thisMachine(); err != nil {
		t.Skip(err)
	}
	t.Chdir(t.TempDir())
	for i, name := range []string{"scalar", "vector", "scalar"} {
		times := map[string]race.Times{"exp": {"ours": float64(i + 1), "peer": 4}}
		if err := keep(map[string]suiteRun{name: {Passes: 1, Times: times}}); err != nil {
			t.Fatal(err)
		}
	}
	machines, err := storedMachines()
	if err != nil || len(machines) != 1 {
		t.Fatalf("%d machines (%v)", len(machines), err)
	}
	for suite, want := range map[string]string{"scalar": "0.75", "vector": "0.50", "narrow": ""} {
		if got := machines[0].Mean(suite, "ours", "peer"); got != want {
			t.Errorf("the mean of %s is %q, want %q", suite, got, want)
		}
	}
}
