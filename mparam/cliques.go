package mparam

import (
	"math"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/clique"
)

// cliqueProblem gives what cliques are read from, as it is known now.
func (p *Prover) cliqueProblem(budget int) *clique.Problem {
	problem := &clique.Problem{
		Bounds: p.Box()[:p.variables], Binary: make([]bool, p.variables),
		Rows: p.problem.Rows, Count: len(p.problem.Disjunctions),
		Nonlinear: len(p.system.Nodes) > 0, Budget: budget,
	}
	for v := range p.variables {
		problem.Binary[v] = linear.IsBinaryWithin(p.system.Whole[v], p.system.Box[v])
	}
	problem.Disjunctions = func(visit func(*clique.Disjunction)) {
		p.ownRows(visit)
		p.clauses(problem.Binary, visit)
	}
	return problem
}

// ownRows visits each disjunction with its linear sides, each in the terms where it is tightest.
func (p *Prover) ownRows(visit func(*clique.Disjunction)) {
	var read clique.Disjunction
	for i := range p.problem.Disjunctions {
		d := &p.problem.Disjunctions[i]
		if d.Terms() > clique.MostTerms {
			continue
		}
		read = clique.Disjunction{Index: i, Heads: d.Heads, Inclusive: d.Inclusive, Rows: read.Rows[:0]}
		for term, fate := range d.Fates {
			if fate == Kept {
				read.Kept |= 1 << term
			}
		}
		for k := range d.Sides {
			side := &d.Sides[k]
			if side.F.Nonlinear != nil {
				read.Nonlinear = true
				continue
			}
			row := clique.TermRow{Linear: side.F.Linear, Upper: inf}
			for term, upper := range side.Upper {
				switch {
				case d.Fates[term] != Kept:
				case upper < row.Upper:
					row.Upper, row.Terms = upper, 1<<term
				case upper == row.Upper:
					row.Terms |= 1 << term
				}
			}
			if row.Upper == inf {
				row.Upper, row.Terms = 0, 0
			}
			read.Rows = append(read.Rows, row)
		}
		visit(&read)
	}
}

// clauses visits each short row that makes one of some literals hold, as an inclusive disjunction of what the
// literals imply. That reads sources which switch a row off with 1, or spread a choice over several selections.
func (p *Prover) clauses(binary []bool, visit func(*clique.Disjunction)) {
	const longest, mostSides = 6, 16
	var owners map[int]*Disjunction
	for i := range p.problem.Rows {
		row := &p.problem.Rows[i]
		if len(row.Body.Linear) > longest {
			continue
		}
		for _, literals := range clausesOf(row, binary) {
			if owners == nil {
				owners = p.owners()
			}
			read := clique.Disjunction{Index: -1, Heads: literals, Inclusive: true, Kept: 1<<len(literals) - 1}
			for term, literal := range literals {
				d := owners[literal.Var]
				if d == nil || d.Inclusive || len(d.Sides) > mostSides {
					break
				}
				for k := range d.Sides {
					switch f, upper := d.Sides[k].F, d.upperGiven(k, literal); {
					case f.Nonlinear != nil:
					case upper == -inf:
						read.Kept &^= 1 << term
						read.Rows = append(read.Rows, clique.TermRow{Linear: f.Linear})
					case upper < slices.Max(d.Sides[k].Upper):
						read.Rows = append(read.Rows, clique.TermRow{Linear: f.Linear, Upper: upper, Terms: 1 << term})
					}
				}
			}
			visit(&read)
		}
	}
}

// clausesOf gives the literals of each side of a row of binaries that fails when they are all false.
func clausesOf(row *model.Row, binary []bool) (clauses [][]model.Literal) {
	if row.Body.Nonlinear != nil || slices.ContainsFunc(row.Body.Linear, func(e model.Entry) bool { return !binary[e.Var] }) {
		return nil
	}
	for sign, side := range [...]float64{row.Lower, -row.Upper} {
		var literals []model.Literal
		allFalse, smallest := 0.0, inf
		for _, e := range row.Body.Linear {
			coef := e.Coef * float64(1-2*sign)
			literals = append(literals, model.Literal{Var: e.Var, Negated: coef < 0})
			allFalse, smallest = allFalse+min(coef, 0), min(smallest, math.Abs(coef))
		}
		if side-allFalse > max(smallest/2, 1e-3, -1e-6*allFalse) {
			clauses = append(clauses, literals)
		}
	}
	return clauses
}

// owners gives the disjunction that a binary is a head of: an inclusive one if there is one, or else the first.
func (p *Prover) owners() map[int]*Disjunction {
	owners := map[int]*Disjunction{}
	for i := range p.problem.Disjunctions {
		d := &p.problem.Disjunctions[i]
		for _, head := range d.Heads {
			if d.Terms() <= clique.MostTerms && (owners[head.Var] == nil || d.Inclusive) {
				owners[head.Var] = d
			}
		}
	}
	return owners
}

// upperGiven bounds a side where a literal of one of the heads holds. It is -Inf if that never happens.
func (d *Disjunction) upperGiven(side int, literal model.Literal) float64 {
	upper, own := -inf, slices.Index(d.Heads, literal)
	for term, fate := range d.Fates {
		if fate == Kept && (term == own || own < 0 && (term == len(d.Heads) || d.Heads[term] != literal.Not())) {
			upper = max(upper, d.Sides[side].Upper[term])
		}
	}
	return upper
}
