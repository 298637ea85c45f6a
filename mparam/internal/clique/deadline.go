package clique

import (
	"math"
	"slices"

	"gdp2gms/model"
	"gdp2gms/mparam/internal/pool"
)

// Load rows see one unit at a time, but in a plant of several stages the units hold each other up. Where the objective is
// one variable z, such as a makespan, a trial deadline shows that (the destructive bounds of Klein and Scholl). If no point
// has z <= L, and none with a literal y has z <= L + r, then
//
//	z >= L + r y
//
// L rises step by step until a point may reach it. Alone it would leave a solver a flat objective and no guide, so each literal
// that places or orders tasks is then tried under a slightly later deadline. The work doubles with about each further job,
// and only a search that ends proves anything.

// keepDeadlines has a pool keep those rows, if they pass the optimum of its relaxation.
func keepDeadlines(p *pool.Pool, s *shop, units []*unit, budget int) {
	if len(p.Goal) != 1 || p.Goal[0].Var >= s.Own {
		return
	}
	z, sign := p.Goal[0].Var, -math.Copysign(1, p.Goal[0].Coef)
	t := newTrial(s, units, z, sign)
	if t == nil {
		return
	}
	defer t.end()
	step := t.meanLength() / 12
	least, reached := t.raise(sign*p.Value(z), step, budget/2)
	if !(least > -inf) {
		return
	}
	subject := &pool.Subject{Family: units[0].subject.Family, Items: []int{z}}
	atLeast := func() pool.Sum {
		return pool.Sum{Entries: []model.Entry{{Var: z, Coef: sign}}, Constant: model.Point(-least)}
	}
	rise := math.Ldexp(1, math.Ilogb(step/3))
	var refuted []model.Literal
	if reached {
		refuted = t.refute(t.literals(), model.AddUp(least, rise), budget/2)
	}
	for _, literal := range refuted {
		row := atLeast()
		row.AddLiteral(literal, -rise)
		p.Keep(subject, "deadline", row)
	}
	if len(refuted) == 0 {
		p.Keep(subject, "deadline", atLeast())
	}
}

// raise gives the latest deadline that no point meets, and reports whether one may meet a slightly later one. A step may take
// several times the work of the one before, so one that takes far more ends it.
func (t *trial) raise(from, step float64, budget int) (least float64, reached bool) {
	const growth = 16
	end, allowed := t.Work+budget, budget/growth
	least = -inf
	for deadline := from + step; deadline > least && !reached; deadline += step {
		before := t.Work
		if t.deadline, t.limit = deadline, min(end, before+allowed); !t.branch(always) {
			break
		}
		least, reached, allowed = max(least, t.deadline), t.deadline < deadline, max(allowed, growth*(t.Work-before))
	}
	return least, reached
}

// refute gives those of some literals that no point within a deadline has.
func (t *trial) refute(literals []model.Literal, deadline float64, budget int) (refuted []model.Literal) {
	defer t.Undo(t.Mark())
	t.anyLeaf, t.limit = true, t.Work+budget
	for _, literal := range literals {
		if t.deadline, t.awake = deadline, nil; !t.places(literal.Var) {
			t.awake = t.Users(literal.Var)
		}
		if !t.branch(literal) {
			continue
		}
		if refuted = append(refuted, literal); !t.Assume(literal.Not()) || !t.settle() {
			break
		}
	}
	return refuted
}

// literals lists those that place tasks, and then those that the rules between two tasks depend on.
func (t *trial) literals() (literals []model.Literal) {
	listed := map[model.Literal]bool{always: true}
	list := func(literal model.Literal) {
		if !listed[literal] && literal.Var < t.Own && t.Possible(literal) {
			listed[literal], literals = true, append(literals, literal)
		}
	}
	for _, k := range t.tracks {
		for _, literal := range k.literals {
			list(literal)
		}
	}
	for _, p := range t.pairs {
		for _, literal := range slices.Concat(p.mentions...) {
			if !t.places(literal.Var) {
				list(literal)
			}
		}
	}
	return literals
}

func (t *trial) meanLength() (mean float64) {
	for _, k := range t.tracks {
		for _, e := range k.extents {
			mean += e.length / float64(len(k.extents)*len(t.tracks))
		}
	}
	return mean
}
