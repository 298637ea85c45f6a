// Package switched reads a system's linear rows and sides as gaps between two variables,
//
//	from + gap <= to
//
// where the gap depends on binaries. A row may be scaled, and further variables count at their bounds. Whether a
// big-M row became the side of a disjunction or stayed a global row makes no difference here. Gaps are rounded down.
package switched

import (
	"math"
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
)

var inf = math.Inf(1)

// A Model is a state, and what else is known of its problem.
type Model struct {
	*deduce.State
	Own int // the problem's own variables, which alone may be in a cut, are the first so many

	// Stated reports whether the source states less for a term of a side than for some other. Proved limits do not
	// tell that: one term may put two variables in order only by way of their bounds.
	Stated func(side, term int) bool
}

// Binary reports whether a column is whole and within 0 and 1.
func (m *Model) Binary(column int) bool {
	return column < m.Variables && linear.IsBinaryWithin(m.Whole[column], m.Graph.Box[column])
}

// A Rule is one side of a global row, sign * entries <= upper, or the side of a disjunction.
type Rule struct {
	Entries     []model.Entry
	Sign, Upper float64
	Of          deduce.Rule
}

func (r *Rule) isSide() bool { return r.Of.Kind() == deduce.SideRule }

// EachRule visits the linear rules, but for the sides of disjunctions that are to be skipped.
func (m *Model) EachRule(skip func(disjunction int) bool, visit func(Rule)) {
	for i := range m.Rows {
		m.EachSideOf(deduce.RowRule.Rule(i), visit)
	}
	for i := range m.Disjunctions {
		for side := m.Disjunctions[i].First; side < m.Disjunctions[i].End && !skip(i); side++ {
			m.EachSideOf(deduce.SideRule.Rule(int(side)), visit)
		}
	}
}

// EachSideOf visits the linear rules that one of the system's rules stands for.
func (m *Model) EachSideOf(rule deduce.Rule, visit func(Rule)) {
	entries := m.Entries(rule)
	switch {
	case m.Nonlinear(entries):
	case rule.Kind() == deduce.SideRule:
		visit(Rule{Entries: entries, Sign: 1, Of: rule})
	case rule.Kind() == deduce.RowRule:
		sides := m.Rows[rule.Index()].Range
		if sides.Hi < inf {
			visit(Rule{entries, 1, sides.Hi, rule})
		}
		if sides.Lo > -inf {
			visit(Rule{entries, -1, -sides.Lo, rule})
		}
	}
}

// A Gap is a rule, read as the lead of one of its variables over another.
type Gap struct {
	Rule
	From, To int
	Scale    float64 // the coefficient of From
}

// EachGap visits the readings of a rule that has few variables besides its binaries.
func (m *Model) EachGap(r Rule, visit func(Gap)) {
	const longest, mostEnds = 160, 12
	if len(r.Entries) > longest {
		return
	}
	ends := make([]model.Entry, 0, mostEnds)
	for _, e := range r.Entries {
		if m.Binary(e.Var) {
			continue
		}
		if len(ends) == mostEnds {
			return
		}
		ends = append(ends, model.Entry{Var: e.Var, Coef: r.Sign * e.Coef})
	}
	rising := 0
	for _, e := range ends {
		if e.Coef > 0 {
			rising++
		}
	}
	if rising*(len(ends)-rising) > mostEnds {
		return
	}
	for _, from := range ends {
		for _, to := range ends {
			if from.Coef > 0 && to.Coef == -from.Coef {
				visit(Gap{r, from.Var, to.Var, from.Coef})
			}
		}
	}
}

// rest bounds from below what the other variables add to a rule.
func (m *Model) rest(g *Gap) (least float64) {
	for _, e := range g.Entries {
		if e.Var != g.From && e.Var != g.To {
			least = linear.AddDown(least, m.Box[e.Var].Scale(g.Sign*e.Coef).Lo)
		}
	}
	m.Work += len(g.Entries)
	return least
}

// limits encloses a rule's right side over the terms that are possible.
func (m *Model) limits(r *Rule) model.Interval {
	if !r.isSide() {
		return model.Point(r.Upper)
	}
	return m.Limits(&m.Sides[r.Of.Index()])
}

// Limit gives the right side that a rule has in any case.
func (m *Model) Limit(r *Rule) float64 { return m.limits(r).Hi }

func (g *Gap) of(rest, limit float64) float64 {
	return linear.DivDown(linear.AddDown(rest, -limit), g.Scale)
}

// Switched reports whether a gap depends on binaries, or did before they were fixed.
func (m *Model) Switched(g *Gap) bool {
	if g.isSide() && slices.Min(m.Sides[g.Of.Index()].Limits) < slices.Max(m.Sides[g.Of.Index()].Limits) {
		return true
	}
	return slices.ContainsFunc(g.Entries, func(e model.Entry) bool { return m.Binary(e.Var) })
}

// Orders reports whether it is up to binaries that a gap's variables are in order.
func (m *Model) Orders(g *Gap) bool { return m.Switched(g) && m.Sure(g) < 0 }

// Bounded reports whether the further variables of a gap's rule have the bounds that it needs.
func (m *Model) Bounded(g *Gap) bool { return m.rest(g) > -inf }

// Sure gives the gap that holds everywhere in the state's box.
func (m *Model) Sure(g *Gap) float64 { return g.of(m.rest(g), m.Limit(&g.Rule)) }

// tightening gives the literal of an entry that makes its rule tighter, and whether it is an open binary.
func (m *Model) tightening(r *Rule, e model.Entry) (model.Literal, bool) {
	return model.Literal{Var: e.Var, Negated: r.Sign*e.Coef < 0}, m.Binary(e.Var) && m.Box[e.Var].Lo < m.Box[e.Var].Hi
}

// Hoped estimates the greatest gap that the open binaries can make, and appends the literals that it takes.
func (m *Model) Hoped(g *Gap, literals []model.Literal) (float64, []model.Literal) {
	rest, limits := m.rest(g), m.limits(&g.Rule)
	if limits.Lo < limits.Hi {
		side := &m.Sides[g.Of.Index()]
		for term, head := range m.Disjunctions[side.Disjunction].Heads {
			if side.Limits[term] == limits.Lo && m.Possible(head) {
				literals = append(literals, head)
				break
			}
		}
	}
	for _, e := range g.Entries {
		if literal, open := m.tightening(&g.Rule, e); open {
			rest, literals = rest+math.Abs(e.Coef), append(literals, literal)
		}
	}
	return g.of(rest, limits.Lo), literals
}

// EachSwitch visits the literals that the source has a rule depend on, each with the gap that it alone makes sure.
func (m *Model) EachSwitch(g *Gap, visit func(literal model.Literal, gap float64)) {
	rest, limit := m.rest(g), m.Limit(&g.Rule)
	for _, e := range g.Entries {
		if literal, open := m.tightening(&g.Rule, e); open {
			visit(literal, g.of(linear.AddDown(rest, math.Abs(e.Coef)), limit))
		}
	}
	if !g.isSide() {
		return
	}
	side := &m.Sides[g.Of.Index()]
	for term, head := range m.Disjunctions[side.Disjunction].Heads {
		if head.Var < m.Own && m.Possible(head) && m.Stated(g.Of.Index(), term) {
			visit(head, g.of(rest, side.Limits[term]))
		}
	}
}
