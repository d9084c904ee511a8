package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/cmd/emit/internal/explain"
	"github.com/oddmath/oddmath/cmd/emit/internal/rows"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/progress"
)

func newEvalCommand() *cobra.Command {
	var f flags
	var e evaluator
	cmd := &cobra.Command{
		Use:   "eval FUNC [X...]",
		Short: "Show the exact value, its odd interval, and the result in each mode",
		Long: `Eval shows the exact value, its odd interval, and the result in each mode. With no X, or with -,
it reads inputs from stdin, and answers each line as it comes.`,
		Example: `  emit eval exp 1 -2.5 0x1p-10 inf
  emit eval log --format bfloat16 0.1
  emit eval pow 2 0.5 10 -3
  emit eval sin --bits 0x7f7fffff
  seq 10 | emit eval log --json`,
		Args:              functionFirst,
		ValidArgsFunction: completeFunction,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.define(); err != nil {
				return err
			}
			var targetErr, functionErr error
			e.cmd = cmd
			e.target, targetErr = f.target()
			e.functions, functionErr = f.lookUpAt(fit.NewRequest(e.target).Target)(args[0])
			if err := errors.Join(targetErr, functionErr); err != nil {
				return err
			}
			return e.run(args[1:])
		},
	}
	f.declareFormat(cmd)
	cmd.Flags().BoolVar(&e.bits, "bits", false, "read each X as a bit pattern: hexadecimal, or binary after 0b")
	cmd.Flags().BoolVar(&e.json, "json", false, "print a line of JSON for each result")
	return cmd
}

// evaluator answers inputs as they come.
type evaluator struct {
	cmd        *cobra.Command
	functions  []*funcs.Function
	target     format.Format
	bits, json bool

	pending  []explain.Input // read, and not yet answered
	answered bool
}

func (e *evaluator) run(args []string) (err error) {
	if slices.Equal(args, []string{"-"}) || len(args) == 0 && !progress.IsTerminal(e.cmd.InOrStdin()) {
		err = e.stream()
	} else if err = cmp.Or(e.read(args), e.unpaired()); err == nil { // nothing is printed unless all are good
		err = e.answer()
	}
	if err == nil && !e.answered && len(args) == 0 {
		return fmt.Errorf("eval needs inputs, after the function's name or on stdin: emit eval %s 1.5%s",
			e.functions[0].Name, strings.Repeat(" 2", e.arguments()-1))
	}
	return err
}

func (e *evaluator) arguments() int { return len(e.functions[0].Arguments) }

func (e *evaluator) unpaired() error {
	if len(e.pending)%e.arguments() == 0 {
		return nil
	}
	name := e.functions[0].Name
	params := e.functions[0].Arguments
	return fmt.Errorf("%s takes its inputs in pairs, %s and then %s, and the last has no %[3]s", name, params[0], params[1])
}

// stream answers each row of stdin as it comes.
func (e *evaluator) stream() error {
	input := rows.NewReader(e.cmd.InOrStdin(), e.arguments())
	for input.Scan() {
		row, err := input.Row()
		if err == nil && row.Delimited {
			err = e.unpaired()
		}
		if err == nil {
			err = e.read(row.Values)
		}
		if err != nil {
			return fmt.Errorf("line %d of stdin: %w", input.Line(), err)
		}
		if err := e.answer(); err != nil {
			return err
		}
	}
	return cmp.Or(failed(input.Err()), e.unpaired())
}

func (e *evaluator) read(words []string) error {
	parse := explain.ParseNumber
	if e.bits {
		parse = explain.ParsePattern
	}
	for _, word := range words {
		input, err := parse(e.target, strings.Replace(word, minusSign, "-", 1))
		if err != nil {
			return err
		}
		e.pending = append(e.pending, input)
	}
	return nil
}

// answer prints the results that the pending inputs are enough for.
func (e *evaluator) answer() error {
	for n := e.arguments(); len(e.pending) >= n; e.pending = e.pending[n:] {
		for _, f := range e.functions {
			result := explain.Evaluate(f, e.target, e.pending[:n]...)
			if err := f.Err(); err != nil {
				return failed(err)
			}
			if err := e.print(result); err != nil {
				return err
			}
			e.answered = true
		}
	}
	return nil
}

func (e *evaluator) print(result explain.Evaluation) error {
	switch {
	case e.json:
		return failed(json.NewEncoder(e.cmd.OutOrStdout()).Encode(result))
	case e.answered:
		return say(e.cmd, "\n"+result.String())
	}
	return say(e.cmd, result.String())
}

// minusSign is U+2212, which a flag parser does not take for a dash.
const minusSign = "−"

var negativeNumber = regexp.MustCompile(`(?i)^-([0-9.]|inf|nan)`)

// shieldNegatives keeps eval's negative numbers from being read as flags.
func shieldNegatives(args []string) []string {
	args = append([]string{}, args...)
	for i := slices.Index(args, "eval") + 1; i > 0 && i < len(args); i++ {
		if negativeNumber.MatchString(args[i]) {
			args[i] = fmt.Sprint(minusSign, args[i][1:])
		}
	}
	return args
}

func completeFunction(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return functionNames(), cobra.ShellCompDirectiveNoFileComp
}
