// Package form puts the rows of disjunctions in the one form
//
//	f(x) <= u_1 y_1 + ... + u_n y_n
//
// The constants that the source states are always read from its rows, so no later step can change them.
//
// A row of a declared term states its right side for its own term, and nothing for the others. A hand-written big-M row
// states its right side with y_j = 1 and the disjunction's other binaries 0. Each u_j is the lesser of that and a proved
// bound of f where term j holds. The paper's M for term j is u_j minus the row's own right side, and may be negative.
// Rows with the same f, up to a positive factor, merge by taking the least u_j.
//
// Constants that the source's own arithmetic rounds, such as 0.1 + 0.2, are taken as the reader computed them. Only a
// side b + M of over 1e5 gets room for its last digit in proofs.
package form

import (
	"fmt"
	"math"
	"slices"

	"gdp2gms/internal/parallel"
	"gdp2gms/model"
	"gdp2gms/mparam"
	"gdp2gms/translate/internal/reform/find"
)

var inf = math.Inf(1)

// A Disjunction has a side for each function that its rows limit. The sides' Upper start as stated.
type Disjunction struct {
	*find.Disjunction
	Sides   []mparam.Side // those of the describing rows come first
	Rows    []RowSide
	bounded *[]Bounded // nil for most, which keeps a large model's list small
}

// Bounded gives the variables whose bounds in each term are asked for.
func (d *Disjunction) Bounded() []Bounded {
	if d.bounded == nil {
		return nil
	}
	return *d.bounded
}

// A RowSide is a side of a source row. Those with the same function, up to a positive factor, share one of Sides.
type RowSide struct {
	find.RowSide
	Side     int32
	Turn     uint8 // of a shared row: how many disjunctions had it before
	PassedOn bool  // another disjunction writes it
}

// Bounded is a variable whose bounds in each term are asked for, by the side for x and the next one, for -x.
type Bounded struct {
	Variable, Side int
	Row            *model.Row // one that it is in
}

// Options steer Sides.
type Options struct {
	Thin          bool                          // a nonlinear row of a disjunction with many terms keeps one M
	Bounds        func(*model.Disjunction) bool // whether to ask, of a declared disjunction, for its variables' bounds in each term
	MostConstants int
	Jobs          int // goroutines to use; zero means 1
}

// With this many terms, a binary of each in every nonlinear row slows solvers more than it helps them.
const thinFrom = 10

// Sides gives each disjunction in the one form, or a fault if that takes too many constants. It takes over their rows.
func Sides(g *find.GDP, options Options) ([]Disjunction, *model.Diagnostic) {
	const chunk = 1024
	all, jobs := make([]Disjunction, len(g.Disjunctions)), max(options.Jobs, 1)
	if unmerged(g) > options.MostConstants {
		jobs = 1 // one merger must count them all
	}
	var tooWide *Disjunction
	mergers := slices.Repeat([]merger{{room: options.MostConstants}}, jobs)
	parallel.Chunks(jobs, len(all), chunk, func(job, from, to int) {
		m := mergers[job]
		for i := from; i < to && m.room >= 0; i++ {
			if all[i].Disjunction = &g.Disjunctions[i]; !all[i].form(&m, &options) {
				tooWide = &all[i]
			}
		}
		mergers[job] = m
	})
	if d := tooWide; d != nil {
		return nil, &model.Diagnostic{
			Pos: d.Origin.Pos, Remedy: "split the disjunction into nested ones, or state it with binaries and rows of your own",
			Message: fmt.Sprintf("the rows need over %d constants: %s has %d terms", options.MostConstants, d.Origin, d.Terms()),
		}
	}
	for i := range all {
		for term, member := range all[i].Members() {
			all[i].describeByMember(term, &all[member])
		}
	}
	return all, nil
}

// unmerged counts the constants that the declared disjunctions have if no rows merge.
func unmerged(g *find.GDP) (constants int) {
	for i := range g.Disjunctions {
		if d := &g.Disjunctions[i]; d.Declared != nil {
			constants += len(d.Rows) * d.Terms()
		}
	}
	return constants
}

// form gives a disjunction the sides of its own rows, and reports whether their constants had room.
func (d *Disjunction) form(m *merger, options *Options) bool {
	d.Sides = make([]mparam.Side, 0, len(d.Describing)+min(len(d.Disjunction.Rows), 8))
	for k := range d.Describing {
		d.Sides = append(d.Sides, mparam.Side{F: d.Function(&d.Describing[k]), Upper: d.Meant(&d.Describing[k], nil), Given: true})
	}
	if !m.merge(d) {
		return false
	}
	for k := range d.Sides {
		side := &d.Sides[k]
		side.Rough = options.Thin && side.F.Nonlinear != nil && !side.Given && d.Terms() >= thinFrom
	}
	if options.Bounds != nil && options.Bounds(d.Declared) {
		d.askForBounds()
	}
	return true
}

// describeByMember gives a term of an inclusive disjunction, which has no rows of its own, what holds where its binary is 1.
func (d *Disjunction) describeByMember(term int, member *Disjunction) {
	for k := range member.Rows {
		r := &member.Rows[k].RowSide
		side := d.Unstated(member.Function(r))
		side.Upper[term], side.Given = member.Meant(r, nil)[0], true
		d.Sides = append(d.Sides, side)
	}
}

func (d *Disjunction) askForBounds() {
	seen := map[int]bool{}
	d.bounded = new([]Bounded)
	for _, r := range d.Rows {
		r.Body.EachVar(func(v int) {
			if !seen[v] {
				seen[v], *d.bounded = true, append(*d.bounded, Bounded{v, len(d.Sides), r.Row})
				d.Sides = append(d.Sides, d.BoundOn(v, 1), d.BoundOn(v, -1))
			}
		})
	}
}

// Unstated gives a side of which the source says nothing.
func (d *Disjunction) Unstated(f model.Function) mparam.Side {
	return mparam.Side{F: f, Upper: slices.Repeat([]float64{inf}, d.Terms())}
}

// BoundOn gives the side whose constants bound a variable, or its negative, in each term.
func (d *Disjunction) BoundOn(variable int, sign float64) mparam.Side {
	return d.Unstated(model.Function{Linear: []model.Entry{{Var: variable, Coef: sign}}})
}
