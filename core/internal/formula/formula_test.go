package formula

import (
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/oracle"
)

func newTestScope() *Scope {
	builtins := map[string]*oracle.Function{"ln": oracle.Log}
	for _, f := range []*oracle.Function{oracle.Exp, oracle.Log, oracle.Tanh, oracle.Sin, oracle.Cos, oracle.Softplus} {
		builtins[f.Name] = f
	}
	return NewScope(builtins, []string{"atan2"})
}

// define returns the last of some definitions.
func define(lines ...string) (d *Definition, err *Error) {
	s := newTestScope()
	for i := 0; i < len(lines) && err == nil; i++ {
		d, err = s.Define(lines[i])
	}
	return d, err
}

func TestEachSpellingReadsTheSame(t *testing.T) {
	for want, spellings := range map[string][]string{
		"f(x) = -x^2":                           {"f(x)=-x**2", "F(t) = −t² # a comment", "\ufefff( x ) = -(pow(x, 2))", "f(θ) = +-θ^2"},
		"f(x) = 2*pi*log(x)/3":                  {"f(x) = 2 × π ⋅ ln(x) ÷ 3", "f(x) = ((2*PI)*Log(X))/3"},
		"f(x) = 2^(-x) - (x - 1)":               {"f(x) = 2^-x - (x-1)"},
		"f(x) = 2^x^2*(2^x)^2":                  {"f(x) = 2^(x^2) * (2^x)^2"},
		"f(x) = 1e-3*0x1.8p+1":                  {"f(x) = 1E−3*0X1.8P+1"},
		"f(x) = where(x <= 1, x, 1) for x != 0": {"f(x) = where(1 ≥ x, x, 1) for x ≠ 0"},
		"f(x) = x for 0 <= x < 1":               {"f(x)=x for 0≤x<1"},
	} {
		for _, text := range append(spellings, want) {
			if d, err := define(text); err != nil || d.String() != want {
				t.Errorf("%q reads as %v, %v; want %s", text, d, err, want)
			}
		}
	}
}

func TestAMistakeIsNamedWithItsColumn(t *testing.T) {
	const doubling = "f0(x) = x*x\nf1(x) = f0(f0(x))\nf2(x) = f1(f1(x))\nf3(x) = f2(f2(x))"
	for text, want := range map[string]string{
		"f(x) = x +":                  `column 11: expected a number, a name or "(", but found the end of the line`,
		"f(x) = (x":                   `column 10: expected ")"`,
		"f(x) = π x":                  `column 10: an operator is missing before "x"`,
		"f(x) = 2x":                   `column 9: an operator is missing`,
		"f(x) = tnah(x)":              `column 8: unknown function of one argument "tnah"; did you mean "tanh"?`,
		"f(x) = y":                    `column 8: unknown name "y" (the variable is x`,
		"f(x) = f(x)":                 `unknown function`,
		"f(x) = min(x)":               "min takes two arguments, and has 1",
		"f(x, y) = x":                 "column 4: a definition has one variable",
		"f(e) = e":                    "column 3: expected a name for the variable",
		"x^2":                         `column 2: expected "("`,
		"f(x) = x */ 2":               "column 11: expected a number",
		"f(x) = x; 1":                 "column 9: the character ';'",
		"f(x) = where(x*x < 1, 0, 1)": "column 18: a comparison has x or abs(x) on one side",
		"f(x) = x for x":              "column 15: expected one of",
		"Ln(x) = x":                   `"ln" is a built-in function`,
		"atan2(x) = x":                `"atan2" is a built-in function`,
		"where(x) = x":                "is a keyword",
		"f(x) = x\nF(x) = x":          "is defined already",
		"_f(x) = x":                   "ASCII letters",
		"f(x) = 1e401":                "beyond ±400",
		"f(x) = 10^10^10":             "takes over 4096 bits",

		"f(x) = 1." + strings.Repeat("0", MaxDigits): "the number is over 100 characters",
		"f(x) = " + strings.Repeat("(", 100):         "nested more than 64 deep",
		"f(x) = x" + strings.Repeat("+x", 100):       "nested more than 64 deep",
		"f(x) = x" + strings.Repeat(" ", MaxLength):  "over 2000 characters",
		doubling: "written out, the expression has over 400 parts",
	} {
		if _, err := define(strings.Split(text, "\n")...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives %v; want %s", text, err, want)
		}
	}
}

func TestSymmetry(t *testing.T) {
	for want, formulas := range map[oracle.Symmetry][]string{
		oracle.OddSymmetric:  {"1/x", "x^3*cos(x)", "-tanh(2*x)", "x for -1 <= x <= 1"},
		oracle.EvenSymmetric: {"1 - tanh(x)^2", "where(x == 0, 1, sin(x)/x)", "exp(-x*x)", "abs(x)^0.5"},
		// The first is +0 at both zeros.
		oracle.Asymmetric: {"x - tanh(x)", "exp(x)", "x^0.5", "where(x < 0, -1, 1)", "x for -1 < x <= 1", "where(abs(x) < 1, 0, x)"},
	} {
		for _, text := range formulas {
			if d, err := define("f(x) = " + text); err != nil || d.Symmetry != want {
				t.Errorf("%s: %v, %v; want symmetry %d", text, d, err, want)
			}
		}
	}
}

func TestForms(t *testing.T) {
	for text, want := range map[string]string{
		"0.1*x + 0.3":         "(1/2*x + 3/2)/5",
		"log(exp(2*x) + 1)":   "softplus(2*x)",
		"sin(2*pi*x + pi/4)":  "sinpi(2*x + 1/4)",
		"e^x - 1 + cos(x/pi)": "expm1(x) + 0 + cos(x/pi)",
	} {
		d, err := define("f(x) = " + text)
		if err != nil {
			t.Fatal(err)
		}
		if got := d.Forms[len(d.Forms)-1].String(); got != want {
			t.Errorf("the last form of %s is %s; want %s", text, got, want)
		}
	}
}

// Whatever is accepted is printed in a form that reads the same, and that is safe in a comment and within a shell's quotes.
func FuzzDefine(f *testing.F) {
	for _, seed := range []string{
		"mish(x) = x*tanh(softplus(x))", "f(t) = where(abs(t) <= 0x1p-3, -t², 2^-t/π) for -1 < t <= e # note", "g(x)=min(x,inf)**-.5e1", "",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, line string) {
		d, err := define(line)
		if err != nil && (err.Column < 1 || err.Column > len(line)+1) {
			t.Fatalf("%q: %v", line, err)
		}
		if d == nil {
			return
		}
		text := d.String()
		if strings.Contains(text, "*/") || strings.Contains(text, "/*") || strings.Contains(text, "--") ||
			strings.Trim(text, "abcdefghijklmnopqrstuvwxyz0123456789_ .,()+-*/^<>=!") != "" {
			t.Fatalf("%q is printed as %q", line, text)
		}
		if again, err := define(text); err != nil || again.String() != text || again.Body.String() != d.Body.String() {
			t.Fatalf("%q is printed as %q, which reads as %v, %v", line, text, again, err)
		}
	})
}
