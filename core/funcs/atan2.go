package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

var (
	atan2   = angleOfPoint(oracle.Atan2, derive.AngleUnit{HalfTurn: pi, Symbol: "π", Unit: "radians", Series: "atan(r)"}, twoWordAtan2)
	atan2pi = angleOfPoint(oracle.Atan2pi, derive.AngleUnit{
		HalfTurn: one, Symbol: "1", Unit: "half turns", Series: "atan(r)/π",
	}, nil)
)

// pointAngle is the angle of a point, in some unit.
type pointAngle struct{ derive.AngleUnit }

func angleOfPoint(f *oracle.Binary, unit derive.AngleUnit, twoWord *twoword.Description) *Function {
	u := pointAngle{unit}
	return &Function{
		Binary: f, Meaning: "the angle of the point (x, y), in " + u.Unit, twoWord: twoWord,
		bounded: &derive.Bounded{
			Exact:    func(y, x bound.Real) bound.Real { return y.Atan2(x).Times(u.PerRadian()) },
			FastPath: u.AngleOfPoint, Complete: u.CompleteAngle, Tabulated: true, Special: u.special, Accurate: u.accurate,
		},
	}
}

// eighths returns the angle of so many eighths of a turn, with the sign of y.
func (u pointAngle) eighths(d *derive.Binary, right, left int) *kernel.Node {
	angle := func(n int) *kernel.Node {
		if n == 0 {
			return d.Number(0)
		}
		return d.OddConstant(fmt.Sprint("eighths", n), u.HalfTurn.Times(float64(n)/4), fmt.Sprintf("%d/8 of a turn", n))
	}
	return derive.WithSign(d.Second.Sign().Equal(d.Int(0)).Select(angle(right), angle(left)), d.First.Sign())
}

func (u pointAngle) diagonal(d *derive.Binary) kernel.Exit {
	return kernel.Return(d.Size(d.First).Equal(d.Size(d.Second)), u.eighths(d, 1, 3), "a diagonal")
}

func (u pointAngle) special(d *derive.Binary, ordinary *kernel.Func) kernel.Block {
	rise, run := d.Size(d.First).Named("rise", ""), d.Size(d.Second).Named("run", "")
	zero, infinite := d.Int(0), d.Number(inf).Bits()
	return kernel.Block{
		Exits: []kernel.Exit{
			kernel.Return(infinite.Less(rise.Max(run)), d.Number(nan), ""),
			kernel.Return(rise.Equal(zero).Or(run.Equal(infinite).And(rise.Less(run))), u.eighths(d, 0, 4),
				"along the x axis"),
			u.diagonal(d),
			kernel.Return(run.Equal(zero).Or(rise.Equal(infinite)), u.eighths(d, 2, 2), "along the y axis"),
		},
		Result: d.Call(ordinary, d.First, d.Second),
	}
}
