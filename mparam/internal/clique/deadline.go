package clique

import (
	"math"
	"slices"

	"gdp2gms/model"
	"gdp2gms/mparam/internal/pool"
	"gdp2gms/mparam/internal/switched"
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

// ChooseDeadlines has a pool keep those rows, if the model is small and linear.
// Units that need no condition count too, as in a job shop. But if there are only such, windows serve a cutoff better.
func ChooseDeadlines(p *pool.Pool, m *switched.Model, cutoff bool, budget int) {
	const mostRules = 6000
	if len(p.Goal) != 1 || len(m.Nodes) > 0 || p.Goal[0].Var >= m.Own || len(m.Rows)+len(m.Sides) > mostRules {
		return
	}
	s := readShop(m, func(int) bool { return false })
	if s == nil {
		return
	}
	z, sign := p.Goal[0].Var, -math.Copysign(1, p.Goal[0].Coef)
	units, _ := findUnits(s, budget/5, true)
	if cutoff && !slices.ContainsFunc(units, (*unit).conditional) {
		return
	}
	t := newTrial(s, units, z, sign)
	if t == nil {
		return
	}
	defer t.end()
	relaxed, step := max(sign*p.Value(z), t.value()), t.meanLength()/12
	least, reached := t.raise(relaxed, step, budget/2)
	rise := math.Ldexp(1, math.Ilogb(step/3))
	if !(least+rise > relaxed) {
		return
	}
	var refuted []model.Literal
	if reached {
		most := least + min(float64(1e-6*(100+math.Abs(least))), rise) // that the tolerance may have taken off
		t.limit = t.Work + budget/2
		refuted = t.refute(t.literals(), model.AddUp(most, rise))
		least = t.exactly(least, most)
	}
	subject := &pool.Subject{Family: units[0].subject.Family, Items: []int{z}}
	atLeast := func() pool.Sum {
		return pool.Sum{Entries: []model.Entry{{Var: z, Coef: sign}}, Constant: model.Point(-least)}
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
	least, latest := -inf, t.Box[t.z].Scale(t.sign).Hi
	for deadline := from + step; least < min(deadline, latest) && !reached; deadline += step {
		before := t.Work
		if t.deadline, t.limit = deadline, min(end, before+allowed); !t.branch(always) {
			break
		}
		least, reached, allowed = max(least, t.deadline), t.deadline < deadline, max(allowed, growth*(t.Work-before))
	}
	return least, reached
}

// exactly proves L again on the rows as they are stated. A solver would meet a bound that is just under the optimum by bending
// a big-M row, and report that value. If L would pass a number that is near, points may hang on the tolerance, and L stays.
func (t *trial) exactly(least, near float64) float64 {
	t.Slack, t.deadline, t.anyLeaf, t.awake = 0, near, false, nil
	if t.branch(always) && t.deadline < near {
		return max(least, t.deadline)
	}
	return least
}

// refute gives those of some literals that no point within a deadline has, and leaves them false.
func (t *trial) refute(literals []model.Literal, deadline float64) (refuted []model.Literal) {
	t.anyLeaf = true
	for _, literal := range literals {
		if t.deadline, t.awake = deadline, nil; !t.places(literal.Var) {
			t.awake = t.Users(literal.Var)
		}
		if !t.branch(literal) {
			continue
		}
		refuted = append(refuted, literal)
		if mark := t.Mark(); !t.Assume(literal.Not()) || !t.settle() {
			t.Undo(mark)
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
