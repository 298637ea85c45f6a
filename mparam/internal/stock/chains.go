package stock

import (
	"maps"
	"math"
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/switched"
)

// A chain starts at a row that a lot helps to satisfy. A balance row has the closing stock with a negative coefficient, and
// adding the next period's row cancels it. A cumulative row is followed by the shortest longer one that has its lots.
// Which rows are taken needs no rigour: any sum of rows holds, and it is a cover once its negative terms are dropped.

const longestRow, mostCovers, mostUsers = 128, 64, 160

// findLots gives the literal without which each lot stays at its lower bound, or nil if there are more than so many.
func findLots(m *switched.Model, skip func(disjunction int) bool, most int) map[int]model.Literal {
	lots := map[int]model.Literal{}
	for i := range m.Sides {
		side := &m.Sides[i]
		if skip(int(side.Disjunction)) || m.Nonlinear(side.Entries) {
			continue
		}
		least, open := linear.Least(side.Entries, m.Box), 0
		var on model.Literal
		for term, head := range m.Disjunctions[side.Disjunction].Heads {
			if m.Possible(head) && side.Limits[term] > least {
				on, open = head, open+1
			}
		}
		if open != 1 || on.Var >= m.Own || !m.Possible(on.Not()) {
			continue
		}
		for _, e := range side.Entries {
			if _, known := lots[e.Var]; !known && e.Coef > 0 && !m.Binary(e.Var) {
				lots[e.Var] = on
			}
		}
		if len(lots) > most {
			return nil
		}
	}
	return lots
}

// A balance states entries >= demand, with each variable counted from its lower bound.
type balance struct {
	row     int
	entries []model.Entry
	demand  float64
	feeds   bool // a lot has a positive coefficient
}

type reader struct {
	*switched.Model
	lots     map[int]model.Literal
	balances map[int][]*balance // by variable: those in which its coefficient is positive
}

func readChains(m *switched.Model, lots map[int]model.Literal) (chains []*chain) {
	r := &reader{m, lots, map[int][]*balance{}}
	started := map[int]bool{}
	for _, lot := range slices.Sorted(maps.Keys(lots)) {
		for _, first := range r.suppliedBy(lot) {
			if started[first.row] {
				continue
			}
			started[first.row] = true
			if forward, second := r.follow(first, []int{first.row}); forward != nil {
				chains = append(chains, forward)
				if back, _ := r.follow(first, []int{first.row, second}); back != nil { // as backlogs give
					chains = append(chains, back)
				}
			}
		}
	}
	shareSubjects(chains)
	return chains
}

// suppliedBy gives the balances in which a variable has a positive coefficient.
func (r *reader) suppliedBy(v int) []*balance {
	found, known := r.balances[v]
	if known {
		return found
	}
	unfit := func(e model.Entry) bool { return e.Var >= r.Own || r.Binary(e.Var) || math.IsInf(r.Box[e.Var].Lo, 0) }
	users := r.Users(v)
	for _, rule := range users[:min(len(users), mostUsers)] {
		if entries := r.Entries(rule); rule.Kind() != deduce.RowRule || len(entries) > longestRow || slices.ContainsFunc(entries, unfit) {
			continue
		}
		r.EachSideOf(rule, func(side switched.Rule) {
			if side.Sign*linear.Coefficient(side.Entries, v) < 0 {
				found = append(found, r.balance(rule.Index(), side))
			}
		})
	}
	r.balances[v] = found
	return found
}

func (r *reader) balance(row int, side switched.Rule) *balance {
	b := &balance{row: row, demand: -side.Upper}
	for _, e := range side.Entries {
		x, coef := r.Box[e.Var], -side.Sign*e.Coef
		if b.demand = linear.AddDown(b.demand, linear.MulDown(-coef, x.Lo)); x.Lo < x.Hi {
			b.entries, b.feeds = append(b.entries, model.Entry{Var: e.Var, Coef: coef}), b.feeds || coef > 0 && r.isLot(e.Var)
		}
	}
	return b
}

func (r *reader) isLot(v int) bool {
	_, found := r.lots[v]
	return found
}

// follow gives the chain from a balance that avoids some rows, and its second row. It gives nil if there is no demand, or no such row.
func (r *reader) follow(b *balance, taken []int) (c *chain, second int) {
	c = &chain{}
	sum, demand, factor, known := map[int]float64{}, 0.0, 1.0, len(taken)
	for b != nil && len(taken) < mostCovers && factor > 1e-3 && factor < 1e3 {
		for _, e := range b.entries {
			sum[e.Var] = model.AddUp(sum[e.Var], model.MulUp(factor, e.Coef))
		}
		demand = linear.AddDown(demand, linear.MulDown(factor, b.demand))
		r.extend(c, b, sum, demand)
		next, by := r.carried(b, taken)
		if next != nil {
			factor = linear.DivDown(-sum[by], linear.Coefficient(next.entries, by))
		} else if next, by = r.wider(b, taken); next != nil {
			factor, demand = sum[by]/linear.Coefficient(next.entries, by), 0
			clear(sum)
		}
		if b = next; b != nil {
			taken = append(taken, b.row)
		}
	}
	if len(taken) == known || len(c.covers) == 0 {
		return nil, 0
	}
	return c, taken[known]
}

// extend adds the cover of a sum whose last row is b. A supply stays with its greatest coefficient, which only weakens a cover.
func (r *reader) extend(c *chain, b *balance, sum map[int]float64, demand float64) {
	before := 0.0
	if len(c.covers) > 0 {
		before = c.covers[len(c.covers)-1].demand
	}
	for _, e := range b.entries {
		coef := sum[e.Var]
		if at := slices.IndexFunc(c.supplies, func(s supply) bool { return s.Var == e.Var }); at >= 0 {
			c.supplies[at].Coef = max(c.supplies[at].Coef, coef)
		} else if on, lot := r.lots[e.Var]; coef > 0 {
			c.supplies = append(c.supplies, supply{model.Entry{Var: e.Var, Coef: coef}, lot, on, before})
		}
	}
	if demand > before+linear.Tolerance {
		c.covers = append(c.covers, cover{len(c.supplies), demand})
	}
}

// carried gives the balance that takes in what another leaves over, and that stock. One with a lot or a demand comes first.
func (r *reader) carried(b *balance, taken []int) (next *balance, stock int) {
	best := -1
	for _, e := range b.entries {
		if e.Coef > 0 || r.isLot(e.Var) {
			continue
		}
		for _, other := range r.suppliedBy(e.Var) {
			rank := 0
			if other.feeds {
				rank += 2
			}
			if other.demand > 0 {
				rank++
			}
			if rank > best && !slices.Contains(taken, other.row) {
				next, stock, best = other, e.Var, rank
			}
		}
	}
	return next, stock
}

// wider gives the shortest longer balance with all the lots that supply another, and one of them.
func (r *reader) wider(b *balance, taken []int) (next *balance, lot int) {
	supplies := func(e model.Entry) bool { return e.Coef > 0 && r.isLot(e.Var) }
	at := slices.IndexFunc(b.entries, supplies)
	if at < 0 {
		return nil, 0
	}
	lot = b.entries[at].Var
	for _, other := range r.suppliedBy(lot) {
		lacks := func(e model.Entry) bool { return supplies(e) && linear.Coefficient(other.entries, e.Var) <= 0 }
		if size := len(other.entries); size > len(b.entries) && (next == nil || size < len(next.entries)) &&
			!slices.Contains(taken, other.row) && !slices.ContainsFunc(b.entries, lacks) {
			next = other
		}
	}
	return next, lot
}
