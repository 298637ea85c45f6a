package method

import (
	"slices"

	"gdp2gms/internal/parallel"
	"gdp2gms/model"
	"gdp2gms/mparam"
	"gdp2gms/translate/internal/reform/prove"
)

// An Output is a model without disjunctions: the global rows that stay, and then a section for each disjunction that has rows
// and for each group of global cuts.
type Output struct {
	*model.Model
	GlobalCuts []CutGroup

	stated  []model.Row      // the source's global rows
	box     []model.Interval // the written bounds of the source's variables
	added   []model.Variable
	moved   []Place // by global row: where it went, which is its own place if it stays
	numbers []int32 // by global row that stays
	staying int
}

// Number gives the index of the row that stands for a place, or -1.
func (o *Output) Number(place Place) int {
	if place != Nowhere && int(place) < len(o.moved) {
		place = o.moved[place]
	}
	switch {
	case place == Nowhere:
		return -1
	case int(place) < len(o.moved):
		return int(o.numbers[place])
	}
	return o.staying + int(place) - len(o.moved)
}

// Finish puts the global rows that stay before the new ones, and gives the model variables of its own, with the written bounds,
// and the added ones. That is a step by itself so that a large model's sides can be freed before it. If the GDP's
// variables are its own already, it changes those.
func (o *Output) Finish(own bool) {
	o.putStayingRowsFirst()
	if !own || len(o.added) > 0 {
		o.Variables = slices.Concat(o.Variables, o.added)
	}
	for v, bounds := range o.box {
		if variable := &o.Variables[v]; bounds != mparam.Domain(variable) {
			variable.Lower, variable.Upper = bounds.Lo, bounds.Hi
		}
	}
}

// Room for all rows is made only once there are this many new ones, since in some large models hardly any change.
const fewRows = 4096

// A writer appends new rows to an output.
type writer struct {
	Output
	*Options
	gdp      *prove.GDP
	expected int // rows in all

	opposites map[key]int // these three are reused from one disjunction to the next
	written   Written
	heading   []byte
}

// Rows writes a GDP within the given bounds, and shows each disjunction's outcome to a visitor, in their order.
// The output is whole after Finish.
func Rows(g *prove.GDP, box []model.Interval, options *Options, visit func(*Written)) (*Output, model.Diagnostics) {
	const mostFaults = 10
	chunk := chunkOf(g)
	w := newWriter(g, box, options)
	planners := make([]*planner, parallel.Jobs(options.Jobs, len(g.Disjunctions), chunk))
	for job := range planners {
		planners[job] = &planner{Options: options, gdp: g, box: box}
	}
	var faults model.Diagnostics
	prepare := func(job, from, to int) { planners[job].planChunk(from, to) }
	parallel.InOrder(len(planners), len(g.Disjunctions), chunk, prepare, func(job, from, to int) bool {
		for i := from; i < to && len(faults) < mostFaults; i++ {
			if fault := w.write(disjunction{&g.Disjunctions[i]}, planners[job].plans[i-from], planners[job]); fault != nil {
				faults = append(faults, fault)
			} else {
				visit(&w.written)
			}
		}
		return len(faults) < mostFaults
	})
	if len(faults) > 0 {
		return nil, faults
	}
	w.writeGlobalCuts()
	output := w.Output
	return &output, nil
}

func newWriter(g *prove.GDP, box []model.Interval, options *Options) *writer {
	out := *g.Model
	out.SOS, out.Sections = slices.Clip(out.SOS), append(make([]string, 0, len(out.Sections)+len(g.Disjunctions)), out.Sections...)
	expected := len(g.Rows) + len(g.GlobalCuts) // a hand-written row either stays or gives way to a new one
	for i := range g.Disjunctions {
		d := &g.Disjunctions[i]
		if expected += len(d.Cuts()); d.Declared != nil {
			expected += len(d.Sides) + 1
		}
	}
	out.Disjunctions, out.Rows = nil, make([]model.Row, 0, min(expected, fewRows))
	moved := make([]Place, len(g.Rows))
	for i := range moved {
		moved[i] = Place(i)
	}
	output := Output{Model: &out, stated: g.Rows, box: box, moved: moved}
	return &writer{Output: output, Options: options, gdp: g, expected: expected, opposites: map[key]int{}}
}

// next gives the place of the next new row.
func (w *writer) next() Place { return Place(len(w.moved) + len(w.Rows)) }

// add gives the index of a new continuous variable.
func (w *writer) add(origin model.Origin, bounds model.Interval) int {
	w.added = append(w.added, model.Variable{Origin: origin, Lower: bounds.Lo, Upper: bounds.Hi})
	return len(w.box) + len(w.added) - 1
}

// write follows a plan, or has one made if the hull fails.
func (w *writer) write(d disjunction, planned plan, p *planner) *model.Diagnostic {
	from, written := len(w.Rows), &w.written
	if from+len(planned.inequalities) >= fewRows && cap(w.Rows) < w.expected {
		w.Rows = slices.Grow(w.Rows, w.expected-from)
	}
	*written = Written{Disjunction: d.Disjunction, Method: w.For(d.Declared), From: w.next(), Selection: Place(d.Selection)}
	if row, needed := d.selection(w.box); needed {
		if w.restates(d) {
			row.Origin, w.moved[d.Selection] = w.gdp.Rows[d.Selection].Origin, w.next()
		}
		written.Selection, w.Rows = w.next(), append(w.Rows, row)
	}
	if written.Method == Hull {
		if written.NoHull = w.hull(d); written.NoHull != nil {
			written.Method, planned = MBM, p.plan(d, MBM)
		}
	}
	if planned.fault != nil {
		return planned.fault
	}
	if written.Method != Hull {
		w.multipleBigM(d, planned.inequalities)
	}
	if written.To = w.next(); len(w.Rows) > from {
		name := func(text []byte, term int) []byte { return d.AppendTermName(text, term, w.Variables) }
		w.section(from, "disjunction "+d.Origin.String()+": ", d.Terms(), " | ", name)
	}
	return nil
}

// restates reports whether a disjunction's new selection row says all that its hand-written one does, and can take its place.
func (w *writer) restates(d disjunction) bool {
	if d.Selection < 0 || d.Inclusive() {
		return false
	}
	stated := &w.gdp.Rows[d.Selection]
	return len(stated.Body.Linear) == len(d.Heads) && (stated.Lower == -inf || stated.Upper == inf)
}

// section puts a heading over the last rows: a title, and the first few of some names, each of which a function appends.
func (w *writer) section(from int, title string, count int, separator string, name func(text []byte, i int) []byte) {
	const mostNamed = 6
	w.heading = append(w.heading[:0], title...)
	for i := range min(count, mostNamed+1) {
		if i > 0 {
			w.heading = append(w.heading, separator...)
		}
		if i < mostNamed {
			w.heading = name(w.heading, i)
		} else {
			w.heading = append(w.heading, "..."...)
		}
	}
	w.Sections = append(w.Sections, string(w.heading))
	for i := from; i < len(w.Rows); i++ {
		w.Rows[i].Section = int32(len(w.Sections))
	}
}

func (o *Output) putStayingRowsFirst() {
	o.numbers = make([]int32, len(o.moved))
	for i, place := range o.moved {
		if place == Place(i) {
			o.numbers[i], o.staying = int32(o.staying), o.staying+1
		}
	}
	added := len(o.Rows)
	rows := slices.Grow(o.Rows, o.staying)[:o.staying+added]
	copy(rows[o.staying:], rows[:added])
	for i, place := range o.moved {
		if place == Place(i) {
			rows[o.numbers[i]] = o.stated[i]
		}
	}
	o.Rows = rows
}
