package method

import (
	"fmt"
	"math"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/translate/internal/reform/form"
)

// The hull, the paper's (HR), gives each term j a copy x_j of each variable x in the disjunction's rows:
//
//	x = sum of x_j        lo_j y_j <= x_j <= up_j y_j        a'x_j <= b y_j
//
// with lo_j and up_j proved on term j. Nonlinear rows are in perspective.go.

// A piece is one term of a hull.
type piece struct {
	weight *model.Expr // y_j
	copies map[int]*model.Expr
	bounds map[int]model.Interval
}

// hull writes a disjunction's hull, or nothing and the reason.
func (w *writer) hull(d disjunction) *Reason {
	if reason := w.unboundedCopy(d); reason != nil {
		return reason
	}
	rows, variables, pieces := len(w.Rows), len(w.added), make([]*piece, d.Terms())
	for term := range pieces {
		if d.Kept(term) {
			pieces[term] = &piece{weight: d.weight(term), copies: map[int]*model.Expr{}, bounds: map[int]model.Interval{}}
		}
	}
	for _, x := range d.Bounded() {
		w.writeCopies(d, x, pieces)
	}
	epsilon, _ := w.hullNumbers(d.Declared)
	place := Nowhere
	for i := range d.Rows {
		r := &d.Rows[i]
		if !d.Kept(int(r.Term)) {
			continue
		}
		if equality := r.Lower == r.Upper && r.Body.Nonlinear == nil; !equality || !r.Negated {
			g := pieces[r.Term].perspective(r, epsilon)
			if g == nil {
				w.Rows, w.added = w.Rows[:rows], w.added[:variables]
				w.written.Inequalities, w.written.GivenBounds = w.written.Inequalities[:0], 0
				return &Reason{Row: r.Row, Cause: fmt.Sprintf("no point was found at which row %s has a value", r.Row)}
			}
			place = w.writeRelation(r.Origin, g, r.Negated || equality, !r.Negated)
		}
		w.written.Inequalities = append(w.written.Inequalities, Inequality{Rows: d.Rows[i : i+1], Place: place})
	}
	return nil
}

// unboundedCopy tells of a variable whose bounds in some term cannot be coefficients.
func (w *writer) unboundedCopy(d disjunction) *Reason {
	for _, x := range d.Bounded() {
		for term := range d.Terms() {
			bounds, given := w.rangeIn(d, x, term)
			if !d.Kept(term) || given || bounds.Bounded() && w.Allows(model.Interval{Hi: max(-bounds.Lo, bounds.Hi)}) {
				continue
			}
			fault := "is unbounded"
			if bounds.Bounded() {
				fault = "has a bound above --max-m"
			}
			return &Reason{Row: x.Row, Cause: fmt.Sprintf("variable %s of row %s %s", w.Variables[x.Variable].Origin, x.Row, fault)}
		}
	}
	return nil
}

// rangeIn gives a variable's bounds in a term, and reports whether the annotation's number stands in for a missing one.
func (w *writer) rangeIn(d disjunction, x form.Bounded, term int) (bounds model.Interval, given bool) {
	bounds = model.Interval{Lo: 0 - d.Sides[x.Side+1].Upper[term], Hi: d.Sides[x.Side].Upper[term]}
	if bounds.Empty() { // a term that only the tolerance keeps
		bounds.Lo, bounds.Hi = bounds.Hi, bounds.Lo
	}
	if _, far := w.hullNumbers(d.Declared); far > 0 && !bounds.Bounded() {
		if bounds.Lo == -inf {
			bounds.Lo = min(-far, bounds.Hi)
		}
		if bounds.Hi == inf {
			bounds.Hi = max(far, bounds.Lo)
		}
		return bounds, true
	}
	return model.Interval{Lo: 0 - notTiny(-bounds.Lo), Hi: notTiny(bounds.Hi)}, false
}

// notTiny rounds an upper bound up to a number that can be a coefficient.
func notTiny(x float64) float64 {
	switch {
	case math.Abs(x) >= leastGap:
		return x
	case x > 0:
		return leastGap
	}
	return 0
}

// weight gives the expression that is 1 in a term and 0 in the others.
func (d disjunction) weight(term int) *model.Expr {
	u, base := make([]float64, d.Terms()), 0.0
	if u[term] = 1; term == len(d.Heads) {
		base = 1
	}
	body, side, _ := d.over(model.Function{}, u, base)
	return model.Sum(side, []float64{-1}, []*model.Expr{body.Expr()})
}

func (w *writer) writeCopies(d disjunction, x form.Bounded, pieces []*piece) {
	origin := w.Variables[x.Variable].Origin
	coefs, parts := []float64{1}, []*model.Expr{model.Ref(x.Variable)}
	for term, p := range pieces {
		if p == nil {
			continue
		}
		bounds, given := w.rangeIn(d, x, term)
		if given {
			w.written.GivenBounds++
		}
		part := model.Scale(bounds.Lo, p.weight)
		if bounds.Lo < bounds.Hi {
			name := suffixed(origin, fmt.Sprintf("_t%d", term+1))
			part = model.Ref(w.add(name, bounds.Join(model.Point(0))))
			if bounds.Lo != 0 {
				w.writeRelation(suffixed(name, "_lo"), model.Sum(0, []float64{1, -bounds.Lo}, []*model.Expr{part, p.weight}), true, false)
			}
			if bounds.Hi != 0 {
				w.writeRelation(suffixed(name, "_up"), model.Sum(0, []float64{1, -bounds.Hi}, []*model.Expr{part, p.weight}), false, true)
			}
		}
		p.copies[x.Variable], p.bounds[x.Variable] = part, bounds
		coefs, parts = append(coefs, -1), append(parts, part)
	}
	w.writeRelation(suffixed(origin, "_sum"), model.Sum(0, coefs, parts), true, true)
}

// writeRelation writes g >= 0, g <= 0 or both, unless the bounds imply it. A term that was kept
// satisfies a row without variables.
func (w *writer) writeRelation(origin model.Origin, g *model.Expr, above, below bool) Place {
	body, constant := model.Split(g)
	body.Linear = slices.DeleteFunc(body.Linear, func(e model.Entry) bool {
		return math.Abs(e.Coef) < form.RoundingGap && e.Var < len(w.box) && w.Variables[e.Var].Kind == model.Binary
	})
	if last := len(body.Linear) - 1; body.Nonlinear == nil && (last < 0 || body.Linear[last].Var < len(w.box) &&
		(!below || linear.Greatest(body.Linear, w.box) <= -constant) && (!above || linear.Least(body.Linear, w.box) >= -constant)) {
		return Nowhere
	}
	row := model.Row{Origin: origin, Body: body, Lower: -inf, Upper: inf}
	if above {
		row.Lower = 0 - constant
	}
	if below {
		row.Upper = 0 - constant
	}
	w.Rows = append(w.Rows, row)
	return w.next() - 1
}
