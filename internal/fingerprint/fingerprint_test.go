package fingerprint

import (
	"strings"
	"testing"
	"testing/fstest"
)

const (
	upper = `package upper

var Exp = Function{Name: "exp", estimate: series}
var Log = Function{Name: "log", estimate: other}

// series has a comment.
func series(x lower.Real) float64 { return x.Half() + lower.Second }
func other() int { return 3 }
func Sweep() int { return 4 }
`
	lower = `package lower

const (
	First = iota
	Second
)

func (r Real) Half() float64  { return 0.5 }
func (r Real) Third() float64 { return 0.3 }
`
)

func TestOnlyWhatIsUsedCounts(t *testing.T) {
	after := func(old, replacement string) string {
		file := func(text string) *fstest.MapFile {
			return &fstest.MapFile{Data: []byte(strings.ReplaceAll(text, old, replacement))}
		}
		var s Sources
		s.Add("upper", fstest.MapFS{"a.go": file(upper), "a_test.go": file("package upper\nfunc series() { tested() }")})
		s.Add("lower", fstest.MapFS{"b.go": file(lower), "b.s": file("VADDPD Y0\n")})
		return s.Of("upper", "exp", "upper.Sweep")
	}
	before := after("nothing", "")
	for edit, counts := range map[[2]string]bool{
		{"0.5", "0.25"}: true, {"return 4", "return 5"}: true, {"First = iota", "First = iota\nAnother"}: true,
		{"VADDPD", "VSUBPD"}: true,
		{"0.3", "0.33"}:      false, {"return 3", "return 2"}: false, {"a comment", "words"}: false, {"\n", "\r\n"}: false,
		{"tested", "tried"}: false,
	} {
		if changed := after(edit[0], edit[1]) != before; changed != counts {
			t.Errorf("changing %q to %q: the fingerprint changes: %v", edit[0], edit[1], changed)
		}
	}
}
