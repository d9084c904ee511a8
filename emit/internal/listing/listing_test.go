package listing

import (
	"cmp"
	"strconv"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/kernel"
)

func outline(statements []Statement) string {
	var words []string
	for _, s := range statements {
		switch {
		case s.When != nil:
			words = append(words, "if {"+outline(s.Then)+"}")
		default:
			words = append(words, cmp.Or(s.Variable, "return"))
		}
	}
	return strings.Join(words, " ")
}

func TestValuesAreComputedJustBeforeTheirFirstUse(t *testing.T) {
	b := kernel.NewBuilder(kernel.F64, "")
	x := b.Param("x", b.Float)
	square, root := x.Mul(x).Named("square", ""), x.Sqrt().Named("root", "")
	block := kernel.Block{Result: root.Add(square).Named("x", ""), Exits: []kernel.Exit{
		kernel.Return(b.Truth(false), x, "is never taken"),
		kernel.Return(square.Less(x), root, ""),
	}}
	const want = "square if {root return} root x2 return"
	if got := outline(Statements(block, NewScope(strings.ToLower, x))); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNumbersAreWrittenExactly(t *testing.T) {
	for v, want := range map[float64]string{3: "3.0", -0.75: "-0.75", 0.1: "0x1.999999999999ap-4", 4096: "0x1p12",
		5e-324: "0x1p-1074"} {
		if back, err := strconv.ParseFloat(Float(v), 64); Float(v) != want || back != v {
			t.Errorf("%v is written %s (%v)", v, Float(v), err)
		}
	}
}

func TestTwoConstantsCannotShareAName(t *testing.T) {
	b := kernel.NewBuilder(kernel.F64, "")
	for second, clashes := range map[float64]bool{1: false, 2: true} {
		roots := []*kernel.Node{b.Constant("c", 1, ""), b.Constant("C", second, "")}
		if err := (meanings{}).add(strings.ToLower, roots, true); (err != nil) != clashes {
			t.Errorf("with 1 and %v: %v", second, err)
		}
	}
}

func TestCommentsWrapButIndentedLinesStay(t *testing.T) {
	indented := "\t" + strings.Repeat("a  b ", 40)
	lines := Wrap(strings.Repeat("word ", 30) + "\n\n" + indented)
	if len(lines) != 4 || len(lines[0]) > 94 || lines[2] != "" || lines[3] != indented {
		t.Errorf("got %q", lines)
	}
}
