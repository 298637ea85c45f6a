package pool

import (
	"math"
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/search"
)

// A relaxation is the one LP. It starts with the linear global rows alone, since with a large M the disjunctions'
// own rows seldom bind, and gets further columns as rows need them.
type relaxation struct {
	State *deduce.State
	Goal  []model.Entry

	region *search.Region // nil while there is no LP
	point  []float64      // by column of the LP
	bound  float64
	budget int
	limit  int
	work   int // but that of the state and the LP
}

// Allow gives what follows this much work.
func (x *relaxation) Allow(budget int) { x.budget, x.limit = budget, x.spent()+budget }

// Spend counts a separator's work.
func (x *relaxation) Spend(work int) { x.work += work }

// Left gives what is left of the allowed work.
func (x *relaxation) Left() int { return x.limit - x.spent() }

func (x *relaxation) spent() int {
	if x.region == nil {
		return x.work + x.State.Work
	}
	return x.work + x.region.Work()
}

// Affordable reports whether a relaxation of the whole model is worth starting within the budget.
// The simplex takes about one pivot for each row, each of a cost that grows with the rows.
func (x *relaxation) Affordable() bool {
	s := x.State
	rows := len(s.Rows) + len(s.Sides) + len(s.Disjunctions) + 2*len(s.Nodes)
	return 3*rows*rows < 2*x.budget
}

// Open builds the LP of the linear global rows, and reports whether it fits the budget and knows the goal.
func (x *relaxation) Open() bool { return x.open(func(*deduce.Row) bool { return true }) }

func (x *relaxation) open(wanted func(*deduce.Row) bool) bool {
	s := x.State
	if x.region != nil {
		return true
	}
	var rules []deduce.Rule
	for i := range s.Rows {
		if row := &s.Rows[i]; wanted(row) && !s.Nonlinear(row.Entries) {
			rules = append(rules, deduce.RowRule.Rule(i))
		}
	}
	if len(rules)*len(rules) > x.budget || x.Goal == nil || s.Nonlinear(x.Goal) {
		return false
	}
	x.region = search.NewRegion(s)
	x.region.Columns.AddAll(x.Goal)
	for _, rule := range rules {
		x.region.Add(rule, math.MaxInt)
	}
	x.region.Build()
	return true
}

func (x *relaxation) buildWhole() {
	if x.region == nil {
		x.region = search.NewRegion(x.State)
	}
	x.region.Reset()
	x.region.AddEverything(x.Goal)
}

func (x *relaxation) use(column int) {
	if x.region.Columns.Place(column) < 0 {
		x.region.Columns.Add(column)
		x.region.LP.InsertColumn(x.State.Box[column])
	}
}

func (x *relaxation) addRow(entries []model.Entry, sides model.Interval) int {
	for _, e := range entries {
		x.use(e.Var)
	}
	x.region.AddRow(entries, sides)
	return x.region.LP.Rows() - 1
}

func (x *relaxation) addSide(side *deduce.Side) bool {
	for _, e := range side.Entries {
		x.use(e.Var)
	}
	for _, head := range x.State.Disjunctions[side.Disjunction].Heads {
		x.use(head.Var)
	}
	return x.region.AddSide(side)
}

// solve reports whether it reached an optimum, with at most so many rounds of tangents.
func (x *relaxation) solve(tangents, budget int) bool {
	const tolerance = 1e-5
	if x.region == nil {
		return false
	}
	bound := x.region.Estimate(x.Goal, tangents, tolerance, budget)
	if math.IsNaN(bound) {
		return false
	}
	x.bound, x.point = bound, slices.Clone(x.region.LP.Point())
	return true
}

// Value gives a column's value at the last optimum. One that the LP lacks is as near to zero as it can be.
func (x *relaxation) Value(column int) float64 {
	if x.point != nil {
		if at := x.region.Columns.Place(column); at >= 0 && at < len(x.point) {
			return x.point[at]
		}
	}
	return x.State.Box[column].Clamp(0)
}

// Truth gives a literal's value at the last optimum.
func (x *relaxation) Truth(literal model.Literal) float64 {
	if literal.Negated {
		return 1 - x.Value(literal.Var)
	}
	return x.Value(literal.Var)
}
