package tests

import (
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
)

// The commits that were released. What each offered must keep working.
const (
	firstRelease  = "a4f5ba0"
	latestRelease = "c5bd214"
)

var unpacking sync.Mutex

// releaseScript starts a script that finds a released tree in $OLD, and its command as old-emit.
func releaseScript(t *testing.T, commit string) string {
	needsTools(t)
	unpacking.Lock()
	defer unpacking.Unlock()
	old := filepath.Join(scratch, commit)
	sh(t, scratch, "OLD='"+old+`'; test ! -e "$OLD" || exit 0
		mkdir "$OLD"; git -C "$ROOT" archive `+commit+` | tar -xf - -C "$OLD"; go build -C "$OLD" -o bin/old-emit ./cmd/emit`)
	return "OLD='" + old + `'; PATH="$OLD/bin:$PATH"; `
}

// eachRelease checks the latest, and in the deep tier the first as well. The latest has passed the same checks of the
// first.
func eachRelease(t *testing.T, check func(t *testing.T, script string)) {
	for _, commit := range []string{firstRelease, latestRelease} {
		t.Run(commit, func(t *testing.T) {
			deepOnly(t, commit != latestRelease)
			t.Parallel()
			check(t, releaseScript(t, commit))
		})
	}
}

func TestTheReleasedGoAPIStillHolds(t *testing.T) { eachRelease(t, checkGoAPI) }

func checkGoAPI(t *testing.T, script string) {
	changes := sh(t, t.TempDir(), script+`here=$PWD; cd "$OLD"; apidiff -m -w "$here/old" `+strings.TrimSuffix(module, "/")+`
		cd "$ROOT"; apidiff -m "$here/old" `+strings.TrimSuffix(module, "/"))
	incompatible, compatible, _ := strings.Cut(changes, "Compatible changes:")
	contains(t, compatible, "added")
	// These two count versions, so they must change.
	counters := regexp.MustCompile(`^- \./core/(record\.Version|fit\.Revision): value changed`)
	promised, changedType := regexp.MustCompile(`^- \./(core|emit)`), regexp.MustCompile(`: changed from (.*) to (.*)`)
	// apidiff takes an alias of a type in another package for another type. Those of funcs are compared by name here,
	// and by their members below.
	byName := strings.NewReplacer(module+"core/funcs.", "", module+"core/internal/derive.TwoWord", "Pair",
		module+"core/internal/derive.", "")
	for line := range strings.Lines(incompatible) {
		types := changedType.FindStringSubmatch(byName.Replace(line))
		if promised.MatchString(line) && !counters.MatchString(line) && (types == nil || types[1] != types[2]) {
			t.Error(line)
		}
	}
	members := sh(t, t.TempDir(), script+`here=$PWD; cd "$OLD"; apidiff -w "$here/old" `+module+`core/funcs
		cd "$ROOT"; apidiff -allow-internal -incompatible "$here/old" `+module+"core/internal/derive")
	contains(t, members, "Description: removed")
	moved := regexp.MustCompile(`(?m)^- \(?\*?(Target|Variant|Shape|Spec|Polynomial|Frame|Paths|Case|Form)\b.*`)
	for _, line := range moved.FindAllString(members, -1) {
		if types := changedType.FindStringSubmatch(line); types == nil || !strings.HasSuffix(types[2], "TwoWord") {
			t.Error(line)
		}
	}
}

// The released tests use the released header, corpus and Go API, with today's code behind them.
func TestReleasedProgramsStillRun(t *testing.T) { eachRelease(t, checkPrograms) }

func checkPrograms(t *testing.T, script string) {
	dir := t.TempDir()
	sh(t, dir, script+`grep -E '^(#define \w+ |[a-z].*\);$)' "$OLD/out/c/oddmath.h" >declared; ! grep -vxFf "$OUT/c/oddmath.h" declared`)
	float32Flags := "--funcs exp,log,sin,cos,lgamma,pow"
	if tier == "deep" {
		float32Flags = "" // every function
	}
	for _, flags := range []string{float32Flags, "--format bfloat16 --funcs exp,sinpi --prefix b_",
		"--format e4m3fn --arith float32 --funcs log"} {
		contains(t, sh(t, dir, script+`rm -rf old new; old-emit --out old `+flags+`; emit --out new `+flags+`
			cc -O0 old/c/test/selftest.c new/c/oddmath.c -o selftest; ./selftest old/corpus
			cat old/c/oddmath.h | grep -E '^(#define \w+ |[a-z].*\);$)' | grep -vxFf new/c/oddmath.h | sed 's/^/gone: /' >gone
			cat gone >&2; test ! -s gone
			cp old/go/oddmath/self_test.go old/go/oddmath/example_test.go new/go/oddmath; cp old/corpus/* new/corpus
			emit verify --out new --inputs 4096 --cc 'cc -O0'; cd new; go mod init user
			go test -v ./go/...`), "0 faults in", "0 wrong results", "--- PASS: TestCorpus")
	}
}

func TestReleasedFlagsAreStillThere(t *testing.T) { eachRelease(t, checkFlags) }

func checkFlags(t *testing.T, script string) {
	for _, command := range []string{"", "verify", "eval", "explain", "list"} {
		help := sh(t, root, "emit "+command+" --help")
		contains(t, help, regexp.MustCompile(`--[a-z-]+`).
			FindAllString(sh(t, root, script+"old-emit "+command+" --help"), -1)...)
	}
}

// A new fit of a float32 function is slow, so this stops at the notice.
func TestARedesignedFloat32RecordIsNamedBeforeItIsFittedAgain(t *testing.T) {
	deepOnly(t, true) // it sweeps float32 until the stored kernel fails
	t.Parallel()
	said := sh(t, t.TempDir(), releaseScript(t, firstRelease)+`mkdir fits; cp "$OLD/core/record/float32/exp2.json" fits
		{ emit --records fits --funcs exp2 2>&1 || true; } | sed '/fitting it again/q'
		cmp fits/exp2.json "$OLD/core/record/float32/exp2.json"`)
	contains(t, said, "exp2: the stored scalar kernel does not fit today's design")
}

func TestRecordsOfVersion2StillServe(t *testing.T) {
	t.Parallel()
	script, dir := releaseScript(t, latestRelease), t.TempDir()
	for _, flags := range []string{"--format bfloat16 --funcs tanh,sinpi,lgamma",
		"--format float16 --arith float32 --funcs log"} {
		_, stderr, err := try(t, dir, script+"rm -rf fits; old-emit --out old --records fits "+flags+` 2>/dev/null
			emit --out new --records fits `+flags+`
			cc new/c/oddmath.c new/c/test/selftest.c; ./a.out old/corpus; rm -r old new`)
		if contains(t, stderr, "proving the stored kernels again"); err != nil || strings.Contains(stderr, "; fitting") {
			t.Errorf("%s: %v\n%s", flags, err, stderr)
		}
	}
	// The vector kernels of these have been redesigned, and emit must say so. Their scalar kernels stay.
	const redesigned = " --records others --format bfloat16 --funcs sin,cos,exp"
	said := sh(t, dir, script+"old-emit --out old"+redesigned+" 2>/dev/null; emit --out new"+redesigned+" 2>&1")
	contains(t, said, "sin: the stored joint kernel is stale", "sincos: combined", "exp: the stored permuting kernel is stale")
	if strings.Contains(said, "stored scalar kernel") {
		t.Error(said)
	}
}

func TestRecordsOfVersion1StillServe(t *testing.T) {
	t.Parallel()
	script, dir := releaseScript(t, firstRelease), t.TempDir()
	// The polynomials of these approximate something else now, and emit must say so.
	redesigned := regexp.MustCompile(`(?m)^(asin|tan): the stored \S+ kernel does not fit today's design.*`)
	coefficient := regexp.MustCompile(`(?s)"polynomials".*?"guard"`)
	inBFloat16 := map[bool]string{false: "--format bfloat16 --funcs exp,log,sinpi,asin,tan", true: "--format bfloat16"}[tier == "deep"]
	for _, flags := range []string{inBFloat16, "--format float16 --arith float32 --funcs exp2,log1p,tan",
		"--format e5m2 --funcs erf", "--funcs exp"} {
		fit := "old-emit --records old " + flags
		if !strings.Contains(flags, "--format") {
			if tier != "deep" {
				t.Log("the proof of a float32 record needs ODDMATH_TESTS=deep")
				continue
			}
			fit = `mkdir old; cp "$OLD/core/record/float32/exp.json" old`
		}
		_, stderr, err := try(t, dir, script+"rm -rf old new out; "+fit+
			" 2>/dev/null; cp -r old new; emit --records new "+flags+"; emit verify --inputs 16384 --cc 'cc -O0'")
		if err != nil || strings.Contains(redesigned.ReplaceAllString(stderr, ""), "; fitting") {
			t.Fatalf("%s: %v\n%s", flags, err, stderr)
		}
		if flags == inBFloat16 {
			contains(t, stderr, "asin: the stored scalar kernel does not fit today's design",
				"tan: the stored table-free kernel does not fit today's design")
		}
		before, after := sh(t, dir, "rm -f old/asin.json old/tan.json; cat old/*"), sh(t, dir, "cat new/*")
		contains(t, before, `"version": 1`)
		contains(t, after, append(coefficient.FindAllString(before, -1), `"version": 2`)...)
	}
}
