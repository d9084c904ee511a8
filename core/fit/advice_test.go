package fit

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
)

// following returns a request as it is once the advice in an error has been followed.
func following(t *testing.T, request Request, err error) Request {
	t.Helper()
	advice := regexp.MustCompile(`: ((?:--\S+ \S+ )+)would work$`).FindStringSubmatch(fmt.Sprint(err))
	if !errors.Is(err, ErrUnmet) || advice == nil {
		t.Fatalf("with %s, no advice in %q", request, err)
	}
	for flag := range slices.Chunk(strings.Fields(advice[1]), 2) {
		switch n, _ := strconv.Atoi(flag[1]); flag[0] {
		case "--degree":
			request.Degree = n
		case "--max-table-bytes":
			request.MaxTableBytes = n
		default:
			request.Direct = false
		}
	}
	return request
}

func TestAdviceOnAnUnmetRequestWorks(t *testing.T) {
	for _, c := range []struct {
		function, format string
		direct           bool
		degree, bytes    int
	}{
		{"exp", "e4m6", false, 1, 16}, {"log", "bfloat16", true, Unlimited, Unlimited},
		{"sin", "bfloat16", false, Unlimited, 0},
		// More than one limit is in the way of these.
		{"sinpi", "e6m1", true, 0, 0}, {"tan", "e5m2", true, 4, 0}, {"cosh", "e4m3fn", false, 0, 0},
		{"pow", "e4m3fn", true, 1, 0},
	} {
		target, err := format.Parse(c.format)
		if err != nil {
			t.Fatal(err)
		}
		request := Request{funcs.Target{Format: target, Arith: kernel.F32, Direct: c.direct}, c.degree, c.bytes}
		f := function(t, c.function)
		_, err = Function(t.Context(), request, f, nil)
		if _, again := Function(t.Context(), following(t, request, err), f, nil); again != nil {
			t.Errorf("%v, but then: %v", err, again)
		}
	}
}

func TestASearchStopsWhenItsEffortIsSpent(t *testing.T) {
	request := NewRequest(format.Format{ExpBits: 4, FracBits: 3})
	request.Direct = true
	k := newFitter(request, function(t, "exp").For(request.Target), funcs.Scalar)
	for allowed, finds := range map[int]bool{graphEffort: false, searchEffort: true} {
		if found, err := k.candidates(t.Context(), allowed); err != nil || len(found) > 0 != finds {
			t.Errorf("with an effort of %d it finds %d shapes (%v)", allowed, len(found), err)
		}
	}
}
