package mparam

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gdp2gms/model"
)

// A store is a random lot-sizing problem of one product. An odd one almost fits the cuts' conditions.
type store struct {
	sketch
	odd   bool
	costs []model.Entry
}

// The ways to state that lots meet demands.
const (
	balanced = iota
	disposing
	backlogged
	cumulative
	storeStyles
)

func (s *store) oddly(n int) bool { return s.odd && s.oneIn(n) }

func (s *store) priced(lower, upper, price float64) int {
	v := s.variable(lower, upper)
	s.costs = append(s.costs, model.Entry{Var: v, Coef: price})
	return v
}

// lot gives a variable that a setup switches on, or in an odd store one that almost is so.
func (s *store) lot(shared *model.Literal) int {
	lower, off := 0.0, 0.0
	if s.oddly(8) {
		lower, off = s.draw(-2, 0), s.draw(0, 1)
	}
	x := s.priced(lower, []float64{inf, inf, s.draw(9, 20)}[s.IntN(3)], float64(s.IntN(2)))
	if shared.Var < 0 || !s.oneIn(6) {
		*shared = s.binary()
		fee := s.draw(5, 40)
		if shared.Negated = s.oneIn(5); shared.Negated {
			fee = -fee
		}
		s.costs = append(s.costs, model.Entry{Var: shared.Var, Coef: fee})
	}
	scale := []float64{1, 1, 0.3}[s.IntN(3)]
	s.switchOn(model.Row{Body: model.Function{Linear: []model.Entry{{Var: x, Coef: scale}}}, Lower: -inf, Upper: off}, -1, shared.Not())
	return x
}

func (s *store) drawPeriods(style int) {
	var carried []model.Entry
	setup, total, kept := model.Literal{Var: -1}, 0.0, []float64{1, 1, 0.9, 1.1}[s.IntN(4)]
	for range 3 + s.IntN(3) {
		entries, demand := slices.Clone(carried), s.draw(0, 8)
		for range 1 + s.IntN(5)/4 {
			entries = append(entries, model.Entry{Var: s.lot(&setup), Coef: []float64{1, 1, 0.7}[s.IntN(3)]})
		}
		if s.oneIn(6) { // a purchase or a sale
			entries = append(entries, model.Entry{Var: s.priced(0, s.draw(1, 3), 2), Coef: float64(2*s.IntN(2) - 1)})
		}
		if s.oddly(6) {
			demand = s.draw(-6, 0)
		}
		sides := model.Point(demand)
		if style == cumulative {
			total += demand
			carried, sides = slices.Clone(entries), model.Interval{Lo: total, Hi: inf}
			s.costs = append(s.costs, entries...)
		} else {
			least := []float64{0, 0, s.draw(0, 2)}[s.IntN(3)]
			if s.oddly(8) {
				least = s.draw(-4, 0)
			}
			stock := s.priced(least, inf, 1)
			entries, carried = append(entries, model.Entry{Var: stock, Coef: -1}), []model.Entry{{Var: stock, Coef: kept}}
		}
		if style == backlogged {
			owed := s.priced(0, inf, 9)
			entries, carried = append(entries, model.Entry{Var: owed, Coef: 1}), append(carried, model.Entry{Var: owed, Coef: -1})
		}
		if style == disposing {
			sides.Hi = inf
		} else if s.oddly(12) {
			sides.Lo = -inf
		}
		scale := []float64{1, -1, 3}[s.IntN(3)]
		for i := range entries {
			entries[i].Coef *= scale
		}
		sides = sides.Scale(scale)
		s.state(model.Row{Body: model.Function{Linear: model.Compact(entries)}, Lower: sides.Lo, Upper: sides.Hi})
	}
	s.Objective = model.Objective{Sense: model.Minimize, Body: model.Function{Linear: model.Compact(s.costs)}}
}

func TestStockCutsKeepEveryPoint(t *testing.T) {
	for style := range storeStyles {
		touched := map[string]int{}
		for seed := range uint64(90 * seedFactor()) {
			s := &store{odd: seed%3 > 0}
			s.Rand, s.grain = rand.New(rand.NewPCG(seed, uint64(style))), []float64{1, 0.1, 37.3}[seed/3%3]
			s.drawPeriods(style)
			s.check(t, seed, "stock", 0, touched)
		}
		if touched["lot"] < 20 {
			t.Errorf("style %d: got %d rows that touch a point, want at least 20", style, touched["lot"])
		}
	}
}
