package suggest

import (
	"strings"
	"testing"
)

func TestOnlyANearNameIsSuggested(t *testing.T) {
	flags := strings.Fields("--format --saturate --bits --out --funcs --lang --max-table-bytes")
	for _, c := range []struct {
		typed string
		valid []string
		want  string
	}{
		{"--fromat", flags, `; did you mean "--format"?`},
		{"--BIST", flags, `; did you mean "--bits"?`},
		{"--language", flags, `; did you mean "--lang"?`},
		{"--max-table", flags, `; did you mean "--max-table-bytes"?`},
		{"--mode", flags, ""},
		{"--cc", flags, ""},
		{"", flags, ""},
		{"og", []string{"go", "c"}, `; did you mean "go"?`},
		{"x", []string{"go", "c"}, ""},
	} {
		if got, want := Unknown("name", c.typed, c.valid).Error(), `unknown name "`+c.typed+`"`+c.want; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAFewChoicesAreListed(t *testing.T) {
	if got := NotAmong("form", "xml", []string{"csv", "hex", "bin"}).
		Error(); got != `unknown form "xml"; choose csv, hex or bin` {
		t.Error(got)
	}
}
