package method

import (
	"cmp"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/translate/internal/reform/form"
	"gdp2gms/translate/internal/reform/prove"
)

// A plan has a disjunction's inequalities with their final constants, of which those that need no new row are done.
// It depends on no other disjunction, so plans are made in parallel.
type plan struct {
	inequalities []Inequality
	fault        *model.Diagnostic
}

// A planner makes plans, which share its memory until it starts on the next chunk of disjunctions.
type planner struct {
	*Options
	gdp *prove.GDP
	box []model.Interval

	method Method       // of the disjunction at hand,
	listed []Inequality // and its inequalities

	plans        []plan
	inequalities []Inequality
	constants    []float64
	rows         []form.RowSide
	newRows      []model.Row
}

// chunkOf gives the number of disjunctions to plan at once: fewer where some have many rows, since the plans take memory.
func chunkOf(g *prove.GDP) int {
	const mostDisjunctions, mostRows = 256, 16384
	longest := 1
	for i := range g.Disjunctions {
		longest = max(longest, len(g.Disjunctions[i].Rows))
	}
	return min(1+mostRows/longest, mostDisjunctions)
}

// planChunk makes the plans of a run of disjunctions. Those of the hull get an empty one.
func (p *planner) planChunk(from, to int) {
	p.plans, p.inequalities, p.constants = p.plans[:0], p.inequalities[:0], p.constants[:0]
	p.rows, p.newRows = p.rows[:0], p.newRows[:0]
	for i := from; i < to; i++ {
		var made plan
		if d := (disjunction{&p.gdp.Disjunctions[i]}); p.For(d.Declared) != Hull {
			made = p.plan(d, p.For(d.Declared))
		}
		p.plans = append(p.plans, made)
	}
}

func (p *planner) plan(d disjunction, method Method) plan {
	p.method, p.listed = method, p.listed[:0]
	p.listInequalities(d)
	for i := range p.listed {
		q := &p.listed[i]
		if fault := p.fallBack(d, q); fault != nil {
			return plan{fault: fault}
		}
		switch {
		case p.dead(q):
			q.Stayed, q.Place, q.done = false, Nowhere, true
		case q.Stayed || p.stays(d, q):
			q.Stayed, q.Place, q.done = true, Place(q.Rows[0].Index), true
		case q.F.Nonlinear == nil && linear.Greatest(q.F.Linear, p.box) <= d.Extremes(q.U.Values()).Lo:
			q.Place, q.done = Nowhere, true
		case d.Extremes(q.U.Values()).Hi < inf:
			origin, negated := d.originOf(q)
			p.newRows = append(p.newRows, d.row(origin, negated, q.F, q.U.Values()))
			q.row = &p.newRows[len(p.newRows)-1]
		}
	}
	from := len(p.inequalities)
	p.inequalities = append(p.inequalities, p.listed...)
	return plan{inequalities: slices.Clip(p.inequalities[from:])}
}

// dead reports whether an inequality stands for hand-written rows that a fixed binary switches off for good, so
// that the written bounds imply them. Its proved constants would make a new row of it, which the user never had.
func (p *planner) dead(q *Inequality) bool {
	fixed := func(e model.Entry) bool { return p.gdp.Variables[e.Var].Whole() && p.box[e.Var].Lo == p.box[e.Var].Hi }
	for i := range q.Rows {
		r := &q.Rows[i]
		if !r.HandWritten() || r.PassedOn || q.Beside {
			return false
		}
		row := &p.gdp.Rows[r.Index]
		if entries := row.Body.Linear; row.Body.Nonlinear != nil || !slices.ContainsFunc(entries, fixed) ||
			linear.Greatest(entries, p.box) > row.Upper || linear.Least(entries, p.box) < row.Lower {
			return false
		}
	}
	return len(q.Rows) > 0
}

// stays reports whether an inequality is one hand-written row that this disjunction need not write.
func (p *planner) stays(d disjunction, q *Inequality) bool {
	if len(q.Rows) != 1 || q.Declared() || q.Beside {
		return false
	}
	r := &q.Rows[0]
	return r.PassedOn || r.Row == &p.gdp.Rows[r.Index] && !r.Crowded && !d.improves(q.U)
}

// listInequalities lists one for each side with a row that still counts, or under big-M for each such
// row, and then for each cut.
func (p *planner) listInequalities(d disjunction) {
	from := len(p.rows)
	for _, r := range d.Rows {
		if r.HandWritten() || d.Kept(int(r.Term)) {
			p.rows = append(p.rows, r)
		}
	}
	merging := p.method != BigM
	if merging {
		slices.SortStableFunc(p.rows[from:], func(a, b form.RowSide) int { return cmp.Compare(a.Side, b.Side) })
	}
	for rows := p.rows[from:]; len(rows) > 0; {
		count := 1
		for merging && count < len(rows) && rows[count].Side == rows[0].Side {
			count++
		}
		p.listWritable(d, rows[:count])
		rows = rows[count:]
	}
	if slices.ContainsFunc(d.Rows, func(r form.RowSide) bool { return r.Crowded }) {
		return // its cuts were chosen against switches that are only now lowered
	}
	for _, cut := range d.Cuts() {
		u := d.Constants(cut.Upper, nil, &p.constants)
		if d.spread(cut.F, u); p.Allows(d.Extremes(u.Values())) && !p.summed(d, cut.F.Linear, u.Values()) {
			p.list(Inequality{F: cut.F, U: u})
		}
	}
}

// summed reports whether a cut is only a sum of bounds and of the listed rows that have one variable, as where each term is a box.
func (p *planner) summed(d disjunction, cut []model.Entry, u []float64) bool {
	reach := make([]float64, len(u)) // by term: the most that those rows let the cut's function be
	for k, e := range cut {
		limits := func(q Inequality) bool {
			f := q.F.Linear
			return q.F.Nonlinear == nil && len(f) == 1 && f[0].Var == e.Var && f[0].Coef*e.Coef > 0 && d.Extremes(q.U.Values()).Hi < inf
		}
		at := slices.IndexFunc(p.listed, limits)
		for term := range reach {
			if at < 0 {
				reach[term] += linear.Greatest(cut[k:k+1], p.box)
			} else {
				q := &p.listed[at]
				reach[term] += q.U.Values()[term] * e.Coef / q.F.Linear[0].Coef
			}
		}
	}
	for term := range u {
		if d.Kept(term) && Tighter(u[term], reach[term]) {
			return false
		}
	}
	return true
}

func (p *planner) list(q Inequality) { p.listed = append(p.listed, q) }
