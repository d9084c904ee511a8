package main

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/suggest"
)

// This file words the mistakes in a command line that the flag parser would report in its own terms.

func explainFlag(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	var invalid *pflag.InvalidValueError
	switch {
	case errors.As(err, &invalid):
		wanted := map[string]string{"int": "a whole number", "bool": "true or false",
			"stringSlice": "a list of names, separated by commas"}[invalid.GetFlag().Value.Type()]
		if errors.Is(err, strconv.ErrRange) {
			return fmt.Errorf("--%s %.40q is too large", invalid.GetFlag().Name, invalid.GetValue())
		}
		return fmt.Errorf("--%s %.40q is not %s", invalid.GetFlag().Name, invalid.GetValue(), wanted)
	case errors.As(err, &unknown) && unknown.GetSpecifiedShortnames() == "":
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
		return suggest.Unknown("flag", "--"+unknown.GetSpecifiedName(), names)
	}
	return err
}

// noCommand refuses a word that is not a command.
func noCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if _, err := funcs.Find(args[0]); err == nil {
		return noArguments(cmd, args)
	}
	var names []string
	for _, sub := range cmd.Commands() {
		names = append(names, sub.Name())
	}
	return suggest.Unknown("command", args[0], names)
}

func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if _, err := funcs.Find(args[0]); err == nil && cmd.Flags().Lookup("funcs") != nil {
		return fmt.Errorf("%s takes its functions from a flag: --funcs %s", cmd.Name(), strings.Join(args, ","))
	}
	return fmt.Errorf("%s takes no argument, but was given %.40q", cmd.Name(), args[0])
}

// functionFirst asks for a function's name, and lets other arguments follow.
func functionFirst(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("%s needs the name of a function, such as exp; 'emit list' has them all", cmd.Name())
	}
	return nil
}

func oneFunction(cmd *cobra.Command, args []string) error {
	if len(args) > 1 {
		return fmt.Errorf("%s takes one function and no other argument, but %.40q follows %.40q", cmd.Name(), args[1],
			args[0])
	}
	return functionFirst(cmd, args)
}

var (
	decimalWhole = regexp.MustCompile(`^\d+$`)
	power        = regexp.MustCompile(`^(\d+(?:\.\d+)?e\+?|2\^)(\d{1,2})$`)
)

// parseWhole reads a whole number such as 4096, 0x1000, 0b101, 1_000, 1e5 or 2^20.
func parseWhole(text string) (uint64, bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	if power.MatchString(text) {
		n, ok := new(big.Rat).SetString(strings.Replace(text, "2^", "1p", 1))
		return n.Num().Uint64(), ok && n.IsInt() && n.Num().IsUint64()
	}
	base := 0
	if decimalWhole.MatchString(text) { // a leading zero does not mean octal
		base = 10
	}
	n, err := strconv.ParseUint(text, base, 64)
	return n, err == nil
}
