package ledger

import (
	"fmt"
	"math"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/translate/internal/reform/form"
	"gdp2gms/translate/internal/reform/method"
	"gdp2gms/translate/internal/reform/prove"
)

// Hugeness gives the M of the row factor * f <= side, whose finite constants have the given extremes, and how many times
// the row's own scale a solver's tolerance makes of that. The scale is the greatest of its side and its coefficients,
// leaving out those of binaries. From 1 on, the M is huge.
func Hugeness(f model.Function, factor, side float64, constants model.Interval, variables []model.Variable) (m, times float64) {
	m = constants.Hi - max(side, constants.Lo)
	scale, ofBinaries := 0.0, 0.0
	if f.Nonlinear != nil {
		scale = 1
	}
	for _, e := range f.Linear {
		if size := math.Abs(e.Coef) * factor; size <= scale {
			continue
		} else if isOpen(&variables[e.Var]) {
			ofBinaries = max(ofBinaries, size)
		} else {
			scale = size
		}
	}
	if scale == 0 {
		scale = max(ofBinaries, 1)
	}
	return m, m * linear.Tolerance * (1 + 1e-9) / max(scale, math.Abs(side))
}

// hugeRows counts the rows with a huge M, and knows the worst.
type hugeRows struct {
	count    int
	worst    *model.Row
	f        model.Function
	m, times float64
	given    bool
	ends     []int32 // see noteLarge
	loose    bool    // only the objective limits it
}

func (h *hugeRows) add(r *form.RowSide, q *method.Inequality, m, times float64, ends []int32) {
	if h.count++; times > h.times {
		*h = hugeRows{count: h.count, worst: r.Row, f: q.F, m: m, times: times, given: q.Given != nil, ends: ends}
	}
}

func (h *hugeRows) warning(g *prove.GDP) *model.Diagnostic {
	warning := &model.Diagnostic{
		Pos: h.worst.Pos, Warning: true, Notes: inAll(h.count, "have such an M"),
		Message: fmt.Sprintf("row %s has the huge M %.3g: a solver takes a binary of 0.999999 for 1, which breaks the row by %.4g",
			h.worst, h.m, h.m*linear.Tolerance),
		Remedy: "give --max-m if your solver takes SOS1 sets, or tighten its integrality tolerance",
	}
	if h.given {
		warning.Remedy = "give a smaller M, or none, so that an SOS1 set switches the row exactly"
	}
	if v := g.Culprit(h.f); v >= 0 {
		cause := fmt.Sprintf("variable %s may be anywhere in [%.3g, %.3g]", g.Variables[v].Origin, g.Implied[v].Lo, g.Implied[v].Hi)
		warning.Notes = append([]string{cause}, warning.Notes...)
		warning.Remedy = fmt.Sprintf("bound %s more tightly; or %s", g.Variables[v].Origin, warning.Remedy)
	}
	if h.loose {
		warning.Remedy = "give --cutoff auto, since only the objective limits this row's variables"
	}
	return warning
}
