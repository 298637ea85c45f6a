package prove

import (
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam"
)

// cut gives the model its global cuts, each disjunction its own, and the rows that go with thin ones.
func (g *GDP) cut(prover *mparam.Prover) error {
	var questions []mparam.Question
	ask := func(q mparam.Question) {
		d := &g.Disjunctions[q.Disjunction]
		same := func(side *mparam.Side) bool { return linear.Multiple(q.Side.F, side.F, 1) }
		written := func(side mparam.Side) bool { return !side.Given && same(&side) }
		if !slices.ContainsFunc(d.Cuts(), same) && !slices.ContainsFunc(d.Sides, written) {
			d.addCut(q.Side)
			questions = append(questions, q)
		}
	}
	global, own := prover.Separate()
	g.GlobalCuts = global
	for _, q := range own {
		ask(q)
	}
	for i := range g.Disjunctions {
		for _, v := range g.Disjunctions[i].thinned() {
			for _, sign := range [...]float64{1, -1} {
				side := g.Disjunctions[i].BoundOn(v, sign)
				ask(mparam.Question{Disjunction: i, Side: &side})
			}
		}
	}
	if err := prover.Ask(questions); err != nil {
		return err
	}
	for _, q := range questions {
		d := &g.Disjunctions[q.Disjunction]
		if d.backOff(q.Side); d.Inclusive() {
			d.addLevelled(q.Side)
		}
	}
	return nil
}

// addLevelled gives an inclusive disjunction's cut a second row, with the lesser constants raised to the
// second greatest. In the first row each further true head loosens the cut, which a relaxation exploits
// where heads cost nothing. In this one only the loosest term's head does.
func (d *Disjunction) addLevelled(cut *mparam.Side) {
	extremes, second := d.Extremes(cut.Upper), -inf
	for term, u := range cut.Upper {
		if d.Kept(term) && u < extremes.Hi {
			second = max(second, u)
		}
	}
	if second <= extremes.Lo {
		return
	}
	levelled := mparam.Side{F: cut.F, Upper: slices.Clone(cut.Upper)}
	for term, u := range cut.Upper {
		levelled.Upper[term] = max(u, second)
	}
	d.addCut(&levelled)
}

// thinned gives the variables of the rows that keep one M. Each gets the rows
// sum of lo_j y_j <= x <= sum of up_j y_j in place of the multiple Ms.
func (d *Disjunction) thinned() []int {
	variables := slices.Clone(d.Common())
	for _, side := range d.Sides {
		if side.Rough {
			side.F.EachVar(func(v int) { variables = append(variables, v) })
		}
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}

// backOff loosens a cut a little if it has a variable from outside its disjunction. In a term such a cut is a sum
// of rows that are all active with it, and interior-point solvers are slow on dependent active rows.
func (d *Disjunction) backOff(cut *mparam.Side) {
	inside := map[int]bool{}
	for _, side := range d.Sides {
		side.F.EachVar(func(v int) { inside[v] = true })
	}
	for _, v := range d.Common() {
		inside[v] = true
	}
	extremes := d.Extremes(cut.Upper)
	if !extremes.Bounded() || !slices.ContainsFunc(cut.F.Linear, func(e model.Entry) bool { return !inside[e.Var] }) {
		return
	}
	room := 5e-4 * min(max(-extremes.Lo, extremes.Hi), 20*(extremes.Hi-extremes.Lo))
	for term := range cut.Upper {
		cut.Upper[term] += max(room, 0)
	}
}
