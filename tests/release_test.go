package tests

import (
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
)

// released is the last commit that was released. What it offered must keep working.
const released = "a4f5ba0"

var unpackRelease sync.Once

// releaseScript starts a script that finds the released tree in $OLD, and its command as old-emit.
func releaseScript(t *testing.T) string {
	needsTools(t)
	t.Parallel()
	old := filepath.Join(scratch, "released")
	unpackRelease.Do(func() {
		sh(t, scratch, `mkdir released; git -C "$ROOT" archive `+released+` | tar -xf - -C released; go build -C released -o ../bin/old-emit ./cmd/emit`)
	})
	return "OLD='" + old + "'; "
}

func TestTheReleasedGoAPIStillHolds(t *testing.T) {
	changes := sh(t, t.TempDir(), releaseScript(t)+`here=$PWD; cd "$OLD"; apidiff -m -w "$here/old" `+strings.TrimSuffix(module, "/")+`
		cd "$ROOT"; apidiff -m "$here/old" `+strings.TrimSuffix(module, "/"))
	incompatible, compatible, _ := strings.Cut(changes, "Compatible changes:")
	contains(t, compatible, "added")
	// These two count versions, so they must change.
	counters := regexp.MustCompile(`^- \./core/(record\.Version|fit\.Revision): value changed`)
	for line := range strings.Lines(incompatible) {
		if strings.HasPrefix(line, "- ") && !counters.MatchString(line) {
			t.Error(line)
		}
	}
}

// The released tests use the released header, corpus and Go API, with today's code behind them.
func TestReleasedProgramsStillRun(t *testing.T) {
	script, dir := releaseScript(t), t.TempDir()
	for _, flags := range []string{"", "--format bfloat16 --funcs exp,sinpi --prefix b_", "--format e4m3fn --arith float32 --funcs log"} {
		contains(t, sh(t, dir, script+`rm -rf old new; old-emit --out old `+flags+`; emit --out new `+flags+`
			cc -O0 old/c/test/selftest.c new/c/oddmath.c -o selftest; ./selftest old/corpus
			cat old/c/oddmath.h | grep -E '^(#define \w+ |[a-z].*\);$)' | grep -vxFf new/c/oddmath.h | sed 's/^/gone: /' >gone; cat gone >&2; test ! -s gone
			cp old/go/oddmath/self_test.go old/go/oddmath/example_test.go new/go/oddmath; cp old/corpus/* new/corpus
			emit verify --out new --inputs 4096 --cc 'cc -O0'; cd new; go mod init user; go test -v ./go/...`), "0 faults in", "0 wrong results", "--- PASS: TestCorpus")
	}
}

func TestReleasedFlagsAreStillThere(t *testing.T) {
	script := releaseScript(t)
	for _, command := range []string{"", "verify", "eval", "explain", "list"} {
		help := sh(t, root, "emit "+command+" --help")
		contains(t, help, regexp.MustCompile(`--[a-z-]+`).FindAllString(sh(t, root, script+"old-emit "+command+" --help"), -1)...)
	}
}

// A new fit of a float32 function is slow, so this stops at the notice.
func TestARedesignedFloat32RecordIsNamedBeforeItIsFittedAgain(t *testing.T) {
	said := sh(t, t.TempDir(), releaseScript(t)+`mkdir fits; cp "$OLD/core/record/float32/exp2.json" fits
		{ emit --records fits --funcs exp2 2>&1 || true; } | sed '/fitting it again/q'; cmp fits/exp2.json "$OLD/core/record/float32/exp2.json"`)
	contains(t, said, "exp2: the stored scalar kernel does not fit today's design")
}

func TestReleasedRecordsStillServe(t *testing.T) {
	script, dir := releaseScript(t), t.TempDir()
	// The polynomials of these approximate something else now, and emit must say so.
	redesigned := regexp.MustCompile(`(?m)^(asin|tan): the stored \S+ kernel does not fit today's design.*`)
	coefficient := regexp.MustCompile(`(?s)"polynomials".*?"guard"`)
	for _, flags := range []string{"--format bfloat16", "--format float16 --arith float32 --funcs exp2,log1p,tan", "--format e5m2 --funcs erf", "--funcs exp"} {
		fit := "old-emit --records old " + flags
		if !strings.Contains(flags, "--format") {
			if tier != "deep" && !strings.Contains(hostKernels, "avx512") {
				t.Log("a float32 record takes minutes to prove without AVX-512, and needs ODDMATH_TESTS=deep")
				continue
			}
			fit = `mkdir old; cp "$OLD/core/record/float32/exp.json" old`
		}
		_, stderr, err := try(t, dir, script+"rm -rf old new out; "+fit+" 2>/dev/null; cp -r old new; emit --records new "+flags+"; emit verify --inputs 16384 --cc 'cc -O0'")
		if err != nil || strings.Contains(redesigned.ReplaceAllString(stderr, ""), "; fitting") {
			t.Fatalf("%s: %v\n%s", flags, err, stderr)
		}
		if flags == "--format bfloat16" {
			contains(t, stderr, "asin: the stored scalar kernel does not fit today's design", "tan: the stored table-free kernel does not fit today's design")
		}
		before, after := sh(t, dir, "rm -f old/asin.json old/tan.json; cat old/*"), sh(t, dir, "cat new/*")
		contains(t, before, `"version": 1`)
		contains(t, after, append(coefficient.FindAllString(before, -1), `"version": 2`)...)
	}
}
