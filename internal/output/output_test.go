package output

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func stampedFiles(texts map[string]string) Files {
	files := Files{}
	for name, text := range texts {
		files[name] = []byte(text)
	}
	files.Stamp("emit")
	return files
}

func apply(ctx context.Context, dir string, texts map[string]string) error {
	changes, err := Compare(dir, stampedFiles(texts))
	if err != nil {
		return err
	}
	return changes.Apply(ctx)
}

// snapshot returns each file's last line, and "" for each folder.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	found := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		text, _ := os.ReadFile(filepath.Join(dir, name))
		found[name] = string(text[strings.LastIndex(string(text), "\n")+1:])
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func setUp(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := apply(t.Context(), dir, map[string]string{"go/a/x.go": "old", "c/a.c": "old", "c/b.c": "old"}); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestOnlyItsOwnFilesAreRemoved(t *testing.T) {
	dir := setUp(t)
	copied := stampedFiles(map[string]string{"c/a.c": "a copy"})["c/a.c"]
	err := errors.Join(os.WriteFile(filepath.Join(dir, "c/mine.c"), copied, 0o666),
		apply(t.Context(), dir, map[string]string{"c/a.c": "new"}))
	want := map[string]string{
		".": "", "c": "", "c/a.c": "new", "c/mine.c": "a copy", "go": "", "go/a": "", "go/a/x.go": "old",
	}
	if got := snapshot(t, dir); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v (%v)", got, err)
	}
}

func TestAFailureChangesNothing(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for name, c := range map[string]struct {
		ctx      context.Context
		obstruct func(dir string) error
	}{
		"interrupt": {stopped, func(string) error { return nil }},
		"foreign file": {t.Context(), func(dir string) error {
			return os.WriteFile(filepath.Join(dir, "c/z.c"), []byte("mine"), 0o666)
		}},
		"link": {t.Context(), func(dir string) error { return os.Symlink("a.c", filepath.Join(dir, "c/z.c")) }},
		"dangling folder": {t.Context(), func(dir string) error {
			return os.Symlink("nowhere", filepath.Join(dir, "c/test"))
		}},
	} {
		dir := setUp(t)
		if err := c.obstruct(dir); err != nil {
			t.Fatal(err)
		}
		before := snapshot(t, dir)
		err := apply(c.ctx, dir, map[string]string{"c/a.c": "new", "c/new.c": "new", "c/test/t.c": "new", "c/z.c": "new"})
		if after := snapshot(t, dir); err == nil || !maps.Equal(before, after) {
			t.Errorf("%s: got %v, and the directory went from %v to %v", name, err, before, after)
		}
	}
}

func TestLineEndsAndAByteOrderMarkAreNoDifference(t *testing.T) {
	dir, files := t.TempDir(), stampedFiles(map[string]string{"corpus/a.txt": "1\n2\n"})
	windows := "\uFEFF" + strings.ReplaceAll(string(files["corpus/a.txt"]), "\n", "\r\n")
	if err := errors.Join(os.Mkdir(filepath.Join(dir, "corpus"), 0o777),
		os.WriteFile(filepath.Join(dir, "corpus/a.txt"), []byte(windows), 0o666)); err != nil {
		t.Fatal(err)
	}
	if changes, err := Compare(dir, files); err != nil || len(changes.Differences()) != 0 {
		t.Errorf("got %+v (%v)", changes, err)
	}
}

// failRenames makes each rename fail for which the test holds.
func failRenames(t *testing.T, fails func(from, to string) bool) {
	t.Cleanup(func() { rename = os.Rename })
	rename = func(from, to string) error {
		if fails(from, to) {
			return &os.LinkError{Op: "rename", Old: from, New: to, Err: fs.ErrPermission}
		}
		return os.Rename(from, to)
	}
}

var changed = map[string]string{"c/a.c": "new", "c/test/t.c": "new", "go/a/x.go": "new"}

func TestAFailedRenameIsUndone(t *testing.T) {
	dir := setUp(t)
	before := snapshot(t, dir)
	failRenames(t, func(from, _ string) bool { return strings.HasSuffix(from, "x.go.new") })
	if err := apply(t.Context(), dir, changed); !errors.Is(err, fs.ErrPermission) || !maps.Equal(before, snapshot(t, dir)) {
		t.Errorf("got %v, and the directory went from %v to %v", err, before, snapshot(t, dir))
	}
}

func TestAFailedUndoKeepsTheOldFiles(t *testing.T) {
	dir := setUp(t)
	failRenames(t, func(_, to string) bool { return filepath.Base(to) == "x.go" })
	err := apply(t.Context(), dir, changed)
	kept, _ := filepath.Glob(filepath.Join(dir, "go/a/.emit-*/x.go.old"))
	if len(kept) != 1 || err == nil || !strings.Contains(err.Error(), "as NAME.old, in ") ||
		!strings.Contains(err.Error(), filepath.Dir(kept[0])) {
		t.Fatalf("got %v, and the directory holds %v", err, snapshot(t, dir))
	}
	if after := snapshot(t, dir); after["c/a.c"] != "old" || after["c/b.c"] != "old" ||
		snapshot(t, filepath.Dir(kept[0]))["x.go.old"] != "old" {
		t.Errorf("the directory holds %v", after)
	}
}

func TestAnyFolderMayBeALinkToAnotherFileSystem(t *testing.T) {
	for _, folder := range []string{"c", "go/a"} {
		dir := t.TempDir()
		elsewhere, err := os.MkdirTemp("/dev/shm", "oddmath-")
		if err != nil {
			elsewhere = t.TempDir()
		}
		t.Cleanup(func() { _ = os.RemoveAll(elsewhere) })
		link := filepath.Join(dir, folder)
		// Where the two are one file system, this stands in for the kernel's refusal.
		failRenames(t, func(from, to string) bool {
			return strings.HasPrefix(from, link+"/") != strings.HasPrefix(to, link+"/")
		})
		err = errors.Join(os.MkdirAll(filepath.Dir(link), 0o777), os.Symlink(elsewhere, link),
			apply(t.Context(), dir, map[string]string{folder + "/x.c": "old", folder + "/orphan.c": "old"}),
			apply(t.Context(), dir, map[string]string{folder + "/x.c": "new"}))
		_, linkErr := os.Readlink(link)
		if got := snapshot(t, elsewhere); errors.Join(err, linkErr) != nil ||
			!maps.Equal(got, map[string]string{".": "", "x.c": "new"}) {
			t.Errorf("%s: got %v (%v, %v)", folder, got, err, linkErr)
		}
	}
}
