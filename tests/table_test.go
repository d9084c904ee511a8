package tests

import (
	"fmt"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
)

// Each format's own libraries print every result in every mode, and the tables must be the same text.
func TestTablesAgreeWithTheEmittedLibraries(t *testing.T) {
	for _, named := range format.AllNamed() {
		if named.Width() > 16 || tier == "" && named.String() != "e4m3b11fnuz" {
			continue
		}
		t.Run(named.String(), func(t *testing.T) {
			oneIn(t, 2)
			deepOnly(t, named.Width() < 8)
			t.Parallel()
			functions := some(t)
			if named.Width() > 8 { // 2^32 pairs are too many
				functions = ofOneArgument(functions)
			}
			dir, script := t.TempDir(), ""
			write(t, dir, dumpers(named.Format, functions))
			for _, f := range functions {
				script += fmt.Sprintf("for m in 0 1 2 3 4; do emit table %s --format %s --mode $m --as hex | grep "+
					"-v '^//'; done >>table\n", f.Name, named)
			}
			sh(t, dir, script+"test -s table; emit --out . --format "+named.String()+" "+only(functions)+`; go mod init dump
				cc -O1 -Ic c/dump.c c/oddmath.c; ./a.out | cmp - table; go run . | cmp - table`)
		})
	}
}

// dumpers returns a Go and a C program that print what tables of the functions should hold.
func dumpers(f format.Format, functions []*funcs.Function) map[string]string {
	var inGo, inC strings.Builder
	for _, one := range functions {
		rows, goArgs, cArgs := f.Patterns(), "lib.Float(i)", "(odd_float)i"
		if one.Binary != nil {
			goArgs = fmt.Sprintf("lib.Float(i/%d), lib.Float(i%%%[1]d)", rows)
			cArgs = fmt.Sprintf("(odd_float)(i / %d), (odd_float)(i %% %[1]d)", rows)
			rows *= rows
		}
		pattern := fmt.Sprintf(`"%%0%dx\n"`, (f.Width()+3)/4)
		fmt.Fprintf(&inGo,
			"for m := range lib.Mode(5) { for i := range %d { fmt.Fprintf(out, %s, lib.%sMode(%s, m)) } }\n", rows,
			pattern, one.GoName, goArgs)
		fmt.Fprintf(&inC, "for (int m = 0; m < 5; m++) for (int i = 0; i < %d; i++) printf(%s, odd_%s_mode(%s, (odd_mode)m));\n",
			rows, pattern, one.Name, cArgs)
	}
	return map[string]string{
		"main.go": `package main; import ("bufio"; "fmt"; "os"; lib "dump/go/oddmath")
			func main() { out := bufio.NewWriter(os.Stdout); defer out.Flush(); ` + inGo.String() + "}\n",
		"c/dump.c": "#include <stdio.h>\n#include \"oddmath.h\"\nint main(void) {\n" + inC.String() + "}\n",
	}
}

func TestIcarusVerilogLoadsATable(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, c := range []struct {
		flags              string
		width, first, last int
	}{
		{"exp --format bfloat16", 16, 0, 1<<16 - 1}, {"tanh --format e3m2fn --mode rtz", 6, 0, 63},
		{"pow --format e4m3fn", 8, 0, 1<<16 - 1}, {"log --from 0x3f800000 --to 0x3f8000ff", 32, 0x3f800000, 0x3f8000ff},
	} {
		dir := t.TempDir()
		write(t, dir, map[string]string{"bench.v": fmt.Sprintf(`module bench;
			reg [%d:0] rom [%d:%d];
			integer i;
			initial begin
				$readmemh("rom.hex", rom);
				for (i = %[2]d; i <= %[3]d; i = i + 1) $display("0x%%h", rom[i]);
			end
		endmodule
`, c.width-1, c.first, c.last)})
		// A warning about the file would be one more line.
		sh(t, dir, "emit table --as hex "+c.flags+" >rom.hex; iverilog bench.v; emit table "+c.flags+
			" | sed '1d; s/.*,//' >want; test -s want; vvp a.out 2>&1 | cmp - want")
	}
}
