package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/cmd/emit/internal/explain"
	"github.com/oddmath/oddmath/cmd/emit/internal/table"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/progress"
	"github.com/oddmath/oddmath/internal/suggest"
)

// tableFlags holds the flags of the table command as typed.
type tableFlags struct {
	flags
	mode, as, from, to string
	values             bool
}

func newTableCommand() *cobra.Command {
	var f tableFlags
	cmd := &cobra.Command{
		Use:   "table FUNC",
		Short: "Print every input's result, in address order",
		Long: `Table streams the result at every input, straight from the oracle. An address is an input's bit
pattern. That of a pair is two patterns side by side, with the first argument's on top.`,
		Example: `  emit table exp --format bfloat16 >exp.csv
  emit table tanh --format e4m3fn --mode ToZero --as hex >tanh.hex    for $readmemh
  emit table log --from 0x3f800000 --to 0x3fffffff --as bin >log.bin  one binade of float32`,
		Args:              oneFunction,
		ValidArgsFunction: completeFunction,
		RunE: func(cmd *cobra.Command, args []string) error {
			t, err := f.table(args[0])
			if err != nil {
				return err
			}
			report := progress.New(cmd.ErrOrStderr())
			if progress.IsTerminal(cmd.OutOrStdout()) {
				if report = nil; t.Encoding == table.Binary { // rows are their own sign of progress
					return errors.New("--as bin writes raw bytes; send them to a file or a pipe")
				}
			}
			signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // so that the write fails, and the bar is cleared
			if err = t.Write(cmd.Context(), cmd.OutOrStdout(), report); pipeClosed(err) {
				return nil
			}
			return failed(err)
		},
	}
	f.declareFormat(cmd)
	set := cmd.Flags()
	set.StringVar(&f.mode, "mode", format.ToNearestEven.String(),
		"the rounding `mode`: a name or a number from 'emit list'")
	set.StringVar(&f.as, "as", string(table.CSV), "the `form`: csv, hex for $readmemh, or bin for little-endian bytes")
	set.StringVar(&f.from, "from", "", "the first `address`, such as 0x3f80 (default 0)")
	set.StringVar(&f.to, "to", "", "the last `address` (default the highest)")
	set.BoolVar(&f.values, "values", false, "give csv the numbers as well as their patterns")
	f.complete("mode", modeNames()...)
	f.complete("as", encodings...)
	return cmd
}

var encodings = []string{string(table.CSV), string(table.Hex), string(table.Binary)}

func pipeClosed(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}

func (f *tableFlags) table(name string) (*table.Table, error) {
	if err := f.define(); err != nil {
		return nil, err
	}
	functions, functionErr := f.lookUp(name)
	target, targetErr := f.target()
	mode, modeErr := parseMode(f.mode)
	encoding, encodingErr := choose("form", f.as, encodings...)
	if err := errors.Join(functionErr, targetErr, modeErr, encodingErr); err != nil {
		return nil, err
	}
	if target == format.Float64 {
		return nil, errors.New("float64 has too many inputs for a table; emit eval gives the results of some")
	}
	t := &table.Table{
		Function: functions[0], Format: target, Mode: mode, Encoding: table.Encoding(encoding), Values: f.values,
	}
	highest := ^uint64(0) >> (64 - t.AddressBits())
	var fromErr, toErr error
	t.First, fromErr = f.address("from", f.from, 0, highest)
	t.Last, toErr = f.address("to", f.to, highest, highest)
	switch {
	case len(functions) > 1:
		return nil, fmt.Errorf("%s has two results; ask for a table of %s, and one of %s", name, functions[0].Name,
			functions[1].Name)
	case fromErr != nil || toErr != nil:
		return nil, errors.Join(fromErr, toErr)
	case t.First > t.Last:
		return nil, fmt.Errorf("--from %#x comes after --to %#x", t.First, t.Last)
	case t.Last-t.First >= 1<<32:
		return nil, fmt.Errorf("%s has 2^%d pairs in %s, and a table has at most 2^32 rows; choose a format of up "+
			"to 16 bits, or fewer with --from and --to",
			t.Function.Name, t.AddressBits(), target)
	case t.Values && t.Encoding != table.CSV:
		return nil, fmt.Errorf("--values adds columns to csv, and --as %s has none", encoding)
	}
	return t, nil
}

func (f *tableFlags) address(flag, text string, unset, highest uint64) (uint64, error) {
	if !f.cmd.Flags().Changed(flag) {
		return unset, nil
	}
	address, ok := parseWhole(text)
	if !ok || address > highest {
		return 0, fmt.Errorf("--%s %.40q is not an address, which is a bit pattern from 0 to %#x; 'emit eval' shows "+
			"a number's pattern", flag, text, highest)
	}
	return address, nil
}

func modeNames() (names []string) {
	for _, m := range format.Modes() {
		names = append(names, m.String())
	}
	return names
}

// parseMode reads a mode's name as Go or C spells it, its number, or its usual abbreviation.
func parseMode(text string) (format.Mode, error) {
	name := strings.NewReplacer("_", "", "-", "").
		Replace(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "odd_"))
	for _, m := range format.Modes() {
		if strings.EqualFold(name, m.String()) || text == fmt.Sprint(uint8(m)) ||
			slices.Contains(explain.Abbreviations(m), name) {
			return m, nil
		}
	}
	return 0, suggest.NotAmong("mode", text, modeNames())
}
