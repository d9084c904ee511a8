package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/cmd/emit/internal/generate"
	"github.com/oddmath/oddmath/internal/output"
)

func newEmitCommand() *cobra.Command {
	var f flags
	var check bool
	cmd := &cobra.Command{
		Use:   "emit",
		Short: "Generate correctly rounded math libraries in Go and C",
		Long: `Emit writes a Go package, a C library and a test corpus. Every result of theirs is the exact
value rounded once, in any IEEE 754 mode, with the same bits on every platform.

Exit status: 0 done, 1 failed, 2 bad usage.`,
		Example: `  emit                                                  all functions for float32, into ./out
  emit --funcs exp,log --lang go --out third_party      two functions, in Go only
  emit --lang go --module example.com/oddmath           a Go module with no requirements
  emit --format float64                                 all functions for float64, into ./out/float64
  emit --format bfloat16 --package bf16 --prefix bf16_  a library fitted to bfloat16
  emit --arith float32 --lang c                         for a single-precision FPU
  emit --define 'mish(x) = x*tanh(softplus(x))'         a function of your own
  emit --check                                          is ./out up to date?`,
		Args: noCommand,
		RunE: func(cmd *cobra.Command, _ []string) error {
			f.takeDefaults()
			options, err := f.options()
			if err != nil {
				return err
			}
			return failed(write(cmd, options, f.out, check))
		},
	}
	f.declareRequest(cmd)
	f.declareLibrary()
	cmd.Flags().StringVar(&f.module, "module", "",
		"also write a go.mod with this module `PATH`, so that the Go package is a module with no requirements")
	f.declareStore()
	cmd.Flags().BoolVar(&check, "check", false, "write nothing; exit 1 if DIR differs from what would be written")
	return cmd
}

func write(cmd *cobra.Command, options generate.Options, dir string, check bool) error {
	if err := options.CheckNeighbours(dir); err != nil { // before any fitting
		return err
	}
	files, err := options.Files(cmd.Context())
	if err != nil {
		return err
	}
	if _, err := os.Stat(dir); err == nil || !check {
		unlock, err := output.Lock(cmd.Context(), dir, func() {
			cmd.PrintErrf("waiting for another run to finish with %s\n", dir)
		})
		if err != nil {
			return err
		}
		defer unlock()
	}
	changes, err := options.Changes(dir, files)
	if err != nil {
		return err
	}
	differences := changes.Differences()
	if check && len(differences) > 0 {
		if err := say(cmd, strings.Join(differences, "\n")+"\n"); err != nil {
			return err
		}
		return fmt.Errorf("%s is not what emit would write; run it without --check", dir)
	}
	if !check {
		if err := apply(cmd, changes); err != nil {
			return err
		}
	}
	if len(differences) == 0 {
		return say(cmd, dir+" is up to date\n")
	}
	var text strings.Builder
	for _, name := range changes.Orphaned {
		fmt.Fprintf(&text, "removed %s\n", filepath.Join(dir, name))
	}
	fmt.Fprintf(&text, "wrote %d of %d files in %s\n", len(changes.Missing)+len(changes.Stale), len(files), dir)
	return say(cmd, text.String())
}

func apply(cmd *cobra.Command, changes *output.Changes) error {
	if err := changes.Apply(cmd.Context()); err != nil {
		return err
	}
	kept, err := changes.ClearLitter()
	for _, folder := range kept {
		cmd.PrintErrf("note: %s holds old files from a run that did not finish; remove it if you do not need them\n",
			folder)
	}
	return err
}
