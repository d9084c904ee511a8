package main

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

// This file races functions of a user's own against their formulas in float.

const usersOwn = "defined"

var definedSubjects = []subject{
	{name: "mish", family: usersOwn, low: -10, high: 10}, {name: "elu", family: usersOwn, low: -10, high: 10},
	{name: "selu", family: usersOwn, low: -10, high: 10}, {name: "logit", family: usersOwn, low: 0, high: 1},
	{name: "srgb", family: usersOwn, low: 0, high: 1}, {name: "gain", family: usersOwn, low: -120, high: 24},
	{name: "sinc", family: usersOwn, low: -10, high: 10}, {name: "dtanh", family: usersOwn, low: -5, high: 5},
}

func (b *bench) defined(s subject, times race.Times) error {
	if !b.built["own.so"] {
		var names []string
		for _, one := range chosen(definedSubjects) {
			names = append(names, one.name)
		}
		emit := []string{"run", "./cmd/emit", "--defines", "tests/testdata/defined.txt", "--funcs", strings.Join(names, ","), "--lang", "c"}
		if _, err := command("", "go", append(append(emit, "--out", b.path("own")), strings.Fields(*emitFlags)...)...); err != nil {
			return err
		}
	}
	if err := b.compile("race", "own.so", "formulas.so"); err != nil {
		return err
	}
	arguments := []string{
		"INPUTS", fmt.Sprint(race.Rounds), "each/own,each,./own.so,odd_" + s.name + "f", "each/glibc,each,./formulas.so,formula_" + s.name,
		"chain/own,chain,./own.so,odd_" + s.name + "f", "chain/glibc,chain,./formulas.so,formula_" + s.name,
		"loop,array,./formulas.so,loop_" + s.name,
	}
	for _, isa := range instructionSets() {
		arguments = append(arguments, fmt.Sprintf("%s,array,./own.so,odd_%sf_array,odd_limit_isa,%d", isa, s.name, isa+1))
	}
	return b.timeProgram(times, s.inputs(elements), "race", arguments...)
}

func definedTables(sets []oddmath.ISA) []table {
	columns := []column{
		{"scalar, ns", "each/own", ""}, {"of the formula's", "each/own", "each/glibc"}, {"the same, latency", "chain/own", "chain/glibc"},
	}
	for _, isa := range sets {
		columns = append(columns, column{isa.String() + " array, ns", isa.String(), ""}, column{"of the formula's loop", isa.String(), "loop"})
	}
	return []table{{"Defined functions in C: time as a share of the same formula's in float, on glibc", columns}}
}
