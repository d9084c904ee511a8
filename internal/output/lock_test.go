package output

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestASecondRunWaitsForTheFirst(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "out")
	unlock, err := Lock(t.Context(), dir, func() { t.Error("the first run waits") })
	if err != nil {
		t.Fatal(err)
	}
	ctx, giveUp := context.WithCancel(t.Context())
	if _, err := Lock(ctx, dir, giveUp); !errors.Is(err, context.Canceled) {
		t.Fatalf("a run that is interrupted while it waits gets %v", err)
	}
	// The first has written nothing, so it removes the directory, and the second makes it again.
	waited := false
	unlock, err = Lock(t.Context(), dir, func() { waited = true; unlock() })
	if _, statErr := os.Stat(dir); !waited || errors.Join(err, statErr) != nil {
		t.Fatalf("the second run waited: %v (%v, %v)", waited, err, statErr)
	}
	unlock()
	if _, err := os.Stat(filepath.Dir(dir)); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an empty directory is left (%v)", err)
	}
}

func TestWriteFileClearsOnlyWhatADeadRunLeft(t *testing.T) {
	name := filepath.Join(t.TempDir(), "exp.json")
	old := time.Now().Add(-time.Hour)
	err := errors.Join(os.WriteFile(name+".1.tmp", nil, 0o666), os.Chtimes(name+".1.tmp", old, old),
		os.WriteFile(name+".mine.tmp", nil, 0o666), os.Chtimes(name+".mine.tmp", old, old),
		os.WriteFile(name+".2.tmp", nil, 0o666), WriteFile(name, nil))
	left := snapshot(t, filepath.Dir(name))
	if _, stays := left["exp.json.1.tmp"]; err != nil || stays || len(left) != 4 {
		t.Errorf("the directory holds %v (%v)", left, err)
	}
}
