package mparam

import (
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/internal/lift"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
)

// compile lifts the problem into a system, with a binary of its own for each term without a head.
func (p *Prover) compile() {
	problem := p.problem
	system := &deduce.System{Disjunctions: make([]deduce.Disjunction, len(problem.Disjunctions))}
	bounds := slices.Clip(problem.Domains)
	if system.Whole = slices.Clone(problem.Whole); problem.Variables != nil {
		bounds, system.Whole = make([]model.Interval, 0, len(problem.Variables)), make([]bool, 0, len(problem.Variables))
		for i := range problem.Variables {
			bounds, system.Whole = append(bounds, Domain(&problem.Variables[i])), append(system.Whole, problem.Variables[i].Whole())
		}
	}
	p.variables = len(bounds)
	p.firstTerm = make([]int, 1, len(problem.Disjunctions)+1)
	newBinary := func() model.Literal {
		bounds, system.Whole = append(bounds, model.Interval{Lo: 0, Hi: 1}), append(system.Whole, true)
		return model.Literal{Var: len(bounds) - 1}
	}
	sides, constants := 0, 0
	for i := range problem.Disjunctions {
		d := &problem.Disjunctions[i]
		heads := d.Heads
		switch {
		case d.Inclusive: // a selector picks one of the true heads
			heads = make([]model.Literal, len(heads))
			for j, head := range d.Heads {
				heads[j] = newBinary()
				entries := []model.Entry{{Var: head.Var, Coef: -1}, {Var: heads[j].Var, Coef: 1}}
				system.Rows = append(system.Rows, deduce.Row{Entries: entries, Range: model.Interval{Lo: -inf, Hi: 0}})
			}
		case d.Else && len(heads) == 1:
			heads = []model.Literal{heads[0], heads[0].Not()}
		case d.Else:
			heads = append(slices.Clip(heads), newBinary())
		}
		for _, head := range d.Heads {
			system.Whole[head.Var] = true
		}
		system.Disjunctions[i] = deduce.Disjunction{
			Heads: heads, First: int32(sides), End: int32(sides + len(d.Sides)), Parent: int32(d.Parent),
		}
		sides, constants = sides+len(d.Sides), constants+len(d.Sides)*len(heads)
		p.firstTerm = append(p.firstTerm, p.firstTerm[i]+len(heads))
	}
	system.Graph, p.system = lift.New(bounds), system
	system.Rows = slices.Grow(system.Rows, len(problem.Rows))
	for i := range problem.Rows {
		if row := &problem.Rows[i]; !row.Free() {
			entries := system.Linear(row.Body, 0)
			system.Rows = append(system.Rows, deduce.Row{Entries: entries, Range: model.Interval{Lo: row.Lower, Hi: row.Upper}})
			p.size, system.Residues = p.size+len(entries), system.Residues || deduce.HasResidue(entries)
		}
	}
	system.Objective = system.Linear(problem.Objective.Body, 0)
	p.compileSides(sides, constants)
	p.constants = constants
	p.size += p.terms() + 4*len(system.Nodes)
}

func (p *Prover) compileSides(sides, constants int) {
	system := p.system
	system.Sides = make([]deduce.Side, sides)
	limits, evidence, fates := make([]float64, constants), noEvidence(make([]Evidence, constants)), make([]Fate, p.terms())
	for _, conditional := range []bool{false, true} {
		for i := range p.problem.Disjunctions {
			d := &p.problem.Disjunctions[i]
			n := d.Terms()
			d.Fates = fates[p.firstTerm[i]:p.firstTerm[i+1]]
			for k := range d.Sides {
				side := &d.Sides[k]
				if side.Conditional != conditional {
					continue
				}
				guard := int32(0)
				if conditional {
					guard = int32(system.Guards + 1)
				}
				entries := system.Linear(side.F, guard)
				if system.Guarded(entries) {
					system.Guards++
				} else {
					guard = 0
				}
				copy(limits, side.Upper)
				*p.lifted(i, k) = deduce.Side{
					Entries: entries, Limits: limits[:n:n], Least: float32(slices.Min(side.Upper)),
					Disjunction: int32(i), Guard: guard, Rough: side.Rough,
				}
				side.Evidence = evidence[:n:n]
				limits, evidence = limits[n:], evidence[n:]
				p.size, system.Residues = p.size+len(entries), system.Residues || deduce.HasResidue(entries)
			}
		}
	}
}

// Domain gives the least interval that holds a variable's values, within the solvers' tolerance.
func Domain(v *model.Variable) model.Interval { return linear.Domain(v) }

func noEvidence(evidence []Evidence) []Evidence {
	for i := range evidence {
		evidence[i] = Evidence{Attained: -inf}
	}
	return evidence
}
