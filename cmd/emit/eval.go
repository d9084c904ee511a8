package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/cmd/emit/internal/explain"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/core/bivariate"
)

func newEvalCommand() *cobra.Command {
	var f flags
	var bits bool
	cmd := &cobra.Command{
		Use:   "eval FUNC X...",
		Short: "Show the exact value, its odd interval, and the result in each mode",
		Example: `  emit eval exp 1 -2.5 0x1p-10 inf
  emit eval log --format bfloat16 0.1
  emit eval pow 2 0.5 10 -3
  emit eval sin --bits 0x7f7fffff`,
		Args:              cobra.MinimumNArgs(2),
		ValidArgsFunction: completeFunction,
		RunE: func(cmd *cobra.Command, args []string) error {
			target, err := f.target()
			if err != nil {
				return err
			}
			functions, err := lookUp(args[0])
			if err != nil {
				return err
			}
			parse := explain.ParseNumber
			if bits {
				parse = explain.ParsePattern
			}
			var inputs []explain.Input
			for _, arg := range args[1:] {
				input, err := parse(target, strings.Replace(arg, minusSign, "-", 1))
				if err != nil {
					return err
				}
				inputs = append(inputs, input)
			}
			reports, err := evaluations(functions, target, inputs)
			if err != nil {
				return err
			}
			return say(cmd, strings.Join(reports, "\n"))
		},
	}
	f.declareFormat(cmd)
	cmd.Flags().BoolVar(&bits, "bits", false, "read each X as a bit pattern: hexadecimal, or binary after 0b")
	return cmd
}

func evaluations(functions []*funcs.Function, target format.Format, inputs []explain.Input) (reports []string, err error) {
	ofPairs := bivariate.Of(functions[0].Name)
	if ofPairs == nil {
		for _, input := range inputs {
			for _, f := range functions {
				reports = append(reports, explain.Evaluation(f.Function, target, input))
			}
		}
		return reports, nil
	}
	if len(inputs)%2 != 0 {
		return nil, fmt.Errorf("%s takes its inputs in pairs, %s and then %s, and the last has no %[3]s", functions[0].Name, ofPairs.Params[0], ofPairs.Params[1])
	}
	for pair := range slices.Chunk(inputs, 2) {
		reports = append(reports, explain.PairEvaluation(ofPairs, target, pair))
	}
	return reports, nil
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
