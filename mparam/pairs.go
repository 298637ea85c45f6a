package mparam

import (
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
)

// Most terms of a schedule or a packing have one row g <= b of two variables. On that row and the bounds, each variable of g is
// greatest with the other one at its least. So a function that has only one of them is greatest at a corner of the
// narrowed box, and so is one with both if that corner satisfies the row. That needs no propagation and no region.

// hasPairs reports whether a disjunction is free to take any term, and has only linear sides of one or two continuous variables.
func (w *worker) hasPairs(d int) bool {
	const mostTerms = 8
	s, disjunction := w.system, &w.system.Disjunctions[d]
	if disjunction.Parent >= 0 || len(disjunction.Heads) > mostTerms || s.Residues {
		return false
	}
	for j, head := range disjunction.Heads {
		twin := func(other model.Literal) bool {
			return other.Var == head.Var && (other == head || len(disjunction.Heads) > 2)
		}
		if s.Box[head.Var] != (model.Interval{Lo: 0, Hi: 1}) || slices.ContainsFunc(disjunction.Heads[:j], twin) {
			return false
		}
	}
	for i := disjunction.First; i < disjunction.End; i++ {
		if !w.isPair(s.Sides[i].Entries) {
			return false
		}
	}
	return !slices.ContainsFunc(w.buffer, func(q query) bool { return !w.isPair(q.entries) })
}

func (w *worker) isPair(entries []model.Entry) bool {
	plain := func(e model.Entry) bool { return e.Var < w.system.Variables && !w.system.Whole[e.Var] }
	return len(entries) == 1 && plain(entries[0]) || len(entries) == 2 && plain(entries[0]) && plain(entries[1])
}

// visitPairs proves a term's constants in closed form, and reports whether that applies.
func (w *worker) visitPairs(d, j int) bool {
	box, disjunction := w.system.Box, &w.system.Disjunctions[d]
	var g []model.Entry
	limit := inf
	for i := disjunction.First; i < disjunction.End; i++ {
		if side := &w.system.Sides[i]; side.Limits[j] < inf && side.Limits[j] < linear.Greatest(side.Entries, box) {
			if g != nil {
				return false
			}
			g, limit = side.Entries, side.Limits[j]
		}
	}
	if !w.listTasks(j) {
		return true
	}
	if g != nil && !(linear.Least(g, box) <= limit) {
		return false
	}
	var narrowed [2]model.Interval
	for i, e := range g {
		most := limit
		if narrowed[i] = box[e.Var]; len(g) == 2 {
			most = model.AddUp(limit, -linear.Least(g[1-i:2-i], box))
		}
		if e.Coef > 0 {
			narrowed[i].Hi = narrowed[i].Clamp(model.DivUp(most, e.Coef))
		} else {
			narrowed[i].Lo = narrowed[i].Clamp(-model.DivUp(most, -e.Coef))
		}
	}
	closed := w.closePairs(g, limit, narrowed)
	for i := 0; closed && i < len(w.tasks); i++ {
		w.record(&w.tasks[i], j)
	}
	return closed
}

// closePairs answers the tasks on the bounds, of which g <= limit has narrowed those of g. It reports whether each answer is attained.
func (w *worker) closePairs(g []model.Entry, limit float64, narrowed [2]model.Interval) bool {
	for i := range w.tasks {
		t := &w.tasks[i]
		f, bound, proof := t.entries, 0.0, model.ByPropagation
		for _, e := range f {
			x := w.system.Box[e.Var]
			if at, found := linear.Find(g, e.Var); found {
				x = narrowed[at]
			}
			bound = model.AddUp(bound, x.Scale(e.Coef).Hi)
		}
		if bound == linear.Greatest(f, w.system.Box) {
			proof = model.ByInterval
		}
		if len(f) == 2 && len(g) == 2 && f[0].Var == g[0].Var && f[1].Var == g[1].Var {
			switch {
			case slices.Equal(f, g):
				bound, proof = min(bound, limit), model.ByPropagation
			case f[0].Coef*g[0].Coef > 0 && f[1].Coef*g[1].Coef > 0: // only then may the corner break the row
				return false
			}
		}
		t.answer.Lower(bound, proof)
		if bound < inf {
			t.answer.Attained = bound
		}
	}
	return true
}
