package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/cmd/emit/internal/explain"
	"github.com/oddmath/oddmath/cmd/emit/internal/generate"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/internal/progress"
)

func newExplainCommand() *cobra.Command {
	var f flags
	var plot string
	cmd := &cobra.Command{
		Use:   "explain FUNC",
		Short: "Show a function's fit as text, or as a picture",
		Example: `  emit explain exp
  emit explain ln --format e2m2 --reduction none --degree 4 --plot ln.svg`,
		Args:              oneFunction,
		ValidArgsFunction: completeFunction,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := f.store()
			if err = cmp.Or(err, f.define()); err != nil {
				return err
			}
			functions, err := f.lookUpAt(s.Request.Target)(args[0])
			if err != nil {
				return err
			}
			var kind string
			if cmd.Flags().Changed("plot") {
				if s.Request.IsFullWidth() {
					return fmt.Errorf("--plot draws rounding intervals, which a fit for %s does not have; leave it out", s.Request.Format)
				}
				if len(functions) > 1 {
					return fmt.Errorf("%s has the kernels of %s and %s; plot one of those", args[0], functions[0].Name,
						functions[1].Name)
				}
				if kind, err = choose("kind of --plot file", filepath.Ext(plot), ".svg", ".png"); err != nil {
					return err
				}
			}
			l, err := generate.Options{Store: s, Functions: functions}.Library(cmd.Context())
			if err != nil {
				return failed(err)
			}
			var reports []string
			for _, function := range l.Functions {
				reports = append(reports, explain.Fit(function))
			}
			if err := say(cmd, strings.Join(reports, "\n")); err != nil || kind == "" {
				return err
			}
			defer s.Report.Start("drawing", progress.Unknown).End()
			picture, err := explain.Plot(cmd.Context(), l.Functions[0], strings.TrimPrefix(kind, "."))
			if err != nil {
				return failed(err)
			}
			return failed(output.WriteFile(plot, picture))
		},
	}
	f.declareRequest(cmd)
	f.declareStore()
	cmd.Flags().StringVar(&plot, "plot", "", "draw the fit in `FILE`, which ends in .svg or .png")
	return cmd
}

func newListCommand() *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List the functions, formats and modes",
		Args:  noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := f.define(); err != nil {
				return err
			}
			return say(cmd, explain.List(f.defined.Functions))
		},
	}
	f.declareDefinitions(cmd)
	return cmd
}
