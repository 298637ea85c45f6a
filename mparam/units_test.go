package mparam

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gdp2gms/model"
)

// A works is a random plant with one stage of two units that order their jobs, and maybe a stage before and
// after it. An odd one almost fits the cuts' conditions.
type works struct {
	sketch
	odd    bool
	orders []order
}

// An order is a job at the middle stage.
type order struct {
	start, end int
	on         []model.Literal // by unit
	lengths    []float64
	choice     int // the disjunction of on, or -1
}

func (w *works) oddly(n int) bool { return w.odd && w.oneIn(n) }

// visit gives a job's choice of a unit.
func (w *works) visit(start, longest int) order {
	o := order{start: start, end: start, on: []model.Literal{w.binary(), w.binary()}, choice: -1}
	for range o.on {
		if o.lengths = append(o.lengths, w.draw(1, longest)); w.oddly(10) {
			o.lengths[len(o.lengths)-1] = w.draw(-2, 0)
		}
	}
	if w.oneIn(8) {
		o.on[1] = o.on[0].Not()
		return o
	}
	if o.choice = w.choose(o.on, !w.oddly(8)); w.oneIn(10) {
		w.Variables[o.on[0].Var].Lower = 1
	}
	return o
}

// follow puts a variable behind a job by its length on its unit, in one row or in one for each.
func (w *works) follow(o order, to int) {
	if o.on[1].Negated || w.oneIn(2) {
		for u, on := range o.on {
			w.switchOn(w.precedes(o.start, o.lengths[u], to), o.choice, on)
		}
		return
	}
	entries := []model.Entry{{Var: o.start, Coef: 1}, {Var: to, Coef: -1}}
	for u, on := range o.on {
		entries = append(entries, model.Entry{Var: on.Var, Coef: o.lengths[u]})
	}
	w.state(model.Row{Body: model.Function{Linear: model.Compact(entries)}, Lower: -inf})
}

func (w *works) drawOrders(count int) {
	horizon := []float64{inf, inf, 30 * w.grain, 16 * w.grain}[w.IntN(4)]
	makespan, ends, stages := w.variable(0, horizon), w.oneIn(2), w.IntN(4)
	costs, summed := []model.Entry{{Var: makespan, Coef: 1}}, w.oneIn(2)
	for range count {
		o := w.visit(w.variable(w.draw(0, 4), inf), 9)
		if stages == 1 && count == 3 {
			w.follow(w.visit(w.variable(0, inf), 5), o.start)
		}
		last := makespan
		if ends {
			last = w.variable(0, inf)
			o.end = last
			w.state(w.precedes(last, w.draw(0, 3*(stages/2)), makespan))
		}
		if !w.oddly(15) {
			w.follow(o, last)
		}
		if summed {
			costs = append(costs, model.Entry{Var: o.start, Coef: float64(w.IntN(9))})
		}
		if w.orders = append(w.orders, o); horizon < inf {
			costs = append(costs, model.Entry{Var: o.on[0].Var, Coef: w.draw(-9, 2)})
		}
	}
	w.Objective = model.Objective{Sense: model.Minimize, Body: model.Function{Linear: model.Compact(costs)}}
}

func (w *works) ahead(a, b order, u int, setups int) model.Row {
	gap := w.draw(0, setups)
	if w.oddly(10) {
		gap = w.draw(-9, 0)
	}
	if a.end == a.start {
		gap += a.lengths[u]
	}
	return w.precedes(a.end, gap, b.start)
}

func (w *works) keepApart(a, b order, style, setups int) {
	first := w.binary()
	second, together := first.Not(), first
	switch style {
	case 1, 2:
		second = w.binary()
	case 3:
		together = w.binary()
	}
	if style == 2 { // a third term says that they are on different units
		together = w.binary().Not()
		w.choose([]model.Literal{first, second, together.Not()}, true)
	}
	for u := range a.on {
		both, switches := []model.Literal{a.on[u], b.on[u]}, [][]model.Literal{{first}, {second}}
		if w.oddly(20) {
			continue
		}
		switch style {
		case 1:
			w.state(w.sum(both, []model.Literal{first, second}, -inf, 1+map[bool]float64{true: 1}[w.oddly(10)]))
		case 2, 3:
			w.state(w.sum(both, []model.Literal{together}, -inf, 1))
		}
		for k, ends := range [...][2]order{{a, b}, {b, a}} {
			when := slices.Concat([]model.Literal{ends[0].on[u]}, switches[k])
			switch style {
			case 0:
				when = append(when, ends[1].on[u])
			case 3:
				when = append(when, together)
			}
			w.switchOn(w.ahead(ends[0], ends[1], u, setups), ends[0].choice, when...)
		}
	}
}

func TestUnitCutsKeepEveryPoint(t *testing.T) {
	var touched [4]map[string]int
	for style := range touched {
		touched[style] = map[string]int{}
	}
	for seed := range uint64(240 * seedFactor()) {
		w, style := &works{odd: seed%3 > 0}, int(seed%4)
		w.Rand, w.grain = rand.New(rand.NewPCG(seed, 8)), []float64{1, 0.1, 37.3}[seed/12%3]
		w.drawOrders(3 + map[bool]int{true: 1}[style == 0 && w.oneIn(4)])
		setups := 3 * w.IntN(2)
		for i, a := range w.orders {
			for _, b := range w.orders[:i] {
				w.keepApart(a, b, style, setups)
			}
		}
		w.check(t, seed, "unit", 0, touched[style])
	}
	t.Log(touched)
	deadlines := 0
	for style, counts := range touched {
		if counts["load"] < 5 || counts["wait"] < 3 {
			t.Errorf("style %d: got %v rows that touch a point, want at least 5 load and 3 wait rows", style, counts)
		}
		deadlines += counts["deadline"]
	}
	if deadlines < 10 {
		t.Errorf("got %d deadline rows that touch a point, want at least 10", deadlines)
	}
}
