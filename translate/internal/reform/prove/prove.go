// Package prove lowers the constants of disjunctions in the one form, through mparam. With the scope term
// it solves the paper's problem (2), with model that of its note 3, and with exact its problem (1).
package prove

import (
	"cmp"
	"context"
	"math"

	"gdp2gms/model"
	"gdp2gms/mparam"
	"gdp2gms/translate/internal/reform/aside"
	"gdp2gms/translate/internal/reform/find"
	"gdp2gms/translate/internal/reform/form"
)

var inf = math.Inf(1)

// A GDP has the proved constants of its disjunctions, and what was learned on the way.
type GDP struct {
	*model.Model
	Given        *aside.Variables
	Disjunctions []Disjunction
	Implied      []model.Interval // by variable: the bounds that the scope proves
	GlobalCuts   []mparam.GlobalCut
	infeasible   bool
}

// A Disjunction has proved constants and their evidence in its sides.
type Disjunction struct {
	*form.Disjunction
	Fates []mparam.Fate // by term
	rare  *rare         // nil for most, which keeps a large model's list small
}

type rare struct {
	ceilings []float64
	cuts     []*mparam.Side
}

// Ceiling gives the most that a side's f takes on the source's bounds, in a declared disjunction.
func (d *Disjunction) Ceiling(side int32) float64 { return d.rare.ceilings[side] }

// Cuts gives the disjunction's own cuts.
func (d *Disjunction) Cuts() []*mparam.Side { return cmp.Or(d.rare, &rare{}).cuts }

func (d *Disjunction) addCut(cut *mparam.Side) {
	d.rare = cmp.Or(d.rare, &rare{})
	d.rare.cuts = append(d.rare.cuts, cut)
}

// Options steer Constants.
type Options struct {
	mparam.Options
	AfterPasses func() // called once the prover's passes have let go of their memory
	// Tighten gives the row that a disjunction makes of a hand-written one, to pass on to the next that shares it.
	Tighten func(*Disjunction, *form.RowSide) *model.Row
}

// Constants proves the constants of a GDP's sides, which it takes over. Its only error is the context's.
func Constants(ctx context.Context, found *find.GDP, sides []form.Disjunction, options Options) (*GDP, error) {
	problem := &mparam.Problem{Rows: found.Plain, Objective: found.Objective}
	problem.Domains, problem.Whole = make([]model.Interval, found.Given.Len()), make([]bool, found.Given.Len())
	for i, v := range found.Given.All() {
		problem.Domains[i], problem.Whole[i] = mparam.Domain(v), v.Whole()
	}
	problem.Disjunctions = make([]mparam.Disjunction, len(sides))
	for i := range sides {
		d := &sides[i]
		problem.Disjunctions[i] = mparam.Disjunction{
			Heads: d.Heads, Else: d.Else, Inclusive: d.Inclusive(), Parent: int(d.Parent), Sides: d.Sides,
		}
	}
	prover, err := mparam.Prove(ctx, problem, options.Options)
	if err != nil {
		return nil, err
	}
	options.AfterPasses()
	g := &GDP{Model: found.Model, Given: found.Given, Disjunctions: make([]Disjunction, len(sides))}
	for i := range sides {
		d := &g.Disjunctions[i]
		d.Disjunction, d.Fates = &sides[i], problem.Disjunctions[i].Fates
		if d.Declared != nil {
			d.rare = &rare{ceilings: make([]float64, len(d.Sides))}
			for k := range d.Sides {
				d.rare.ceilings[k] = prover.Ceiling(i, k)
			}
		}
	}
	if err = g.passOn(prover, found.Shared, options.Tighten); err == nil && options.Cuts {
		err = g.cut(prover)
	}
	g.Implied, g.infeasible = prover.Box()[:len(problem.Domains)], prover.Infeasible()
	return g, err
}

// Kept reports whether a term may have a point.
func (d *Disjunction) Kept(term int) bool { return d.Fates[term] == mparam.Kept }

// KeptTerms counts the terms that may have a point.
func (d *Disjunction) KeptTerms() int {
	count := 0
	for term := range d.Fates {
		if d.Kept(term) {
			count++
		}
	}
	return count
}

// Headless reports whether a kept term has no head.
func (d *Disjunction) Headless() bool { return d.Else && d.Kept(len(d.Heads)) }

// Extremes gives the least and the greatest constant of the kept terms.
func (d *Disjunction) Extremes(u []float64) model.Interval {
	extremes := model.Interval{Lo: inf, Hi: -inf}
	for term := range u {
		if d.Kept(term) {
			extremes = model.Interval{Lo: min(extremes.Lo, u[term]), Hi: max(extremes.Hi, u[term])}
		}
	}
	return extremes
}

// UndefinedIn gives a kept term in which a side's function may have no value, or -1.
func (d *Disjunction) UndefinedIn(side int32) int {
	for term, evidence := range d.Sides[side].Evidence {
		if evidence.Undefined && d.Kept(term) {
			return term
		}
	}
	return -1
}
