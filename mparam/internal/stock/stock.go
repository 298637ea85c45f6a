// Package stock gives the cuts of lot sizing: a lot need not count for more than the demand that is still to come. None needs an M.
//
// Count each variable from its lower bound. A cover is a row sum of a_j x_j >= D with positive a_j, such as "the opening
// stock and the lots of three periods meet their demand". In a chain of covers each has the variables of the one before and
// a demand that is no less. A lot is a variable x_j that is zero unless a literal y_j holds. Let B_j be the demand of the
// last cover without it. Then for any set S of the lots in a cover,
//
//	sum over j not in S of a_j x_j  +  sum over j in S of (D - B_j) y_j  >=  D
//
// If no y_j of S holds, that is the cover. Otherwise take the earliest that does: the cover before it has no other lot of S
// that is on, so the first sum is at least B_j. These are the (l,S) rows of Barany, Van Roy and Wolsey.
//
// chains.go reads the chains, from balance rows or from rows that already sum over the earlier periods.
package stock

import (
	"math"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/pool"
	"gdp2gms/mparam/internal/switched"
)

// Family is the name of these cuts in reports.
const Family = "stock"

var patience = pool.Patience{Rounds: 60, IdleRounds: 3, IdleWork: 0.5, LeastGain: 1e-6}

// A chain lists its supplies in the order in which its covers first have them.
type chain struct {
	subject  *pool.Subject
	supplies []supply
	covers   []cover
}

// A supply is a variable of a chain.
type supply struct {
	model.Entry
	lot    bool
	on     model.Literal // of a lot
	before float64       // the demand of the last cover without it
}

// A cover has the first so many supplies.
type cover struct {
	supplies int
	demand   float64
}

// Choose has a pool keep the cuts that are worth writing.
func Choose(p *pool.Pool, m *switched.Model, budget int) {
	const mostNodes, nonzerosPerLot = 200, 3
	if len(m.Nodes) > 0 { // the relaxation then takes far longer, and the rows close little of its gap
		budget /= 20
	}
	lots := findLots(m, p.Settled, int(math.Sqrt(float64(budget)))) // the relaxation affords no more rows
	chains := readChains(m, lots)
	if !slices.ContainsFunc(chains, (*chain).spansPeriods) {
		return
	}
	separators := make([]pool.Separator, len(chains))
	for i, c := range chains {
		separators[i] = c
	}
	if p.Allow(budget); !p.Improve(patience, separators...) {
		return
	}
	covered := map[int]bool{}
	var setups []int
	for _, c := range chains {
		for _, s := range c.supplies {
			if s.lot && !covered[s.Var] {
				covered[s.Var], setups = true, append(setups, s.on.Var)
			}
		}
	}
	p.Allow(budget / 10)
	p.Explore(setups, mostNodes, nonzerosPerLot*len(setups), separators...)
	p.SettleWithin(func(column int) bool { return covered[column] })
}

// spansPeriods reports whether new lots and more demand come in several times. Most flowsheets have shorter chains, whose
// rows gain too little for the cost of a relaxation.
func (c *chain) spansPeriods() bool {
	const fewest = 3
	var starts []float64
	for _, s := range c.supplies[:c.covers[len(c.covers)-1].supplies] {
		if s.lot {
			starts = append(starts, s.before)
		}
	}
	return len(slices.Compact(starts)) >= fewest
}

// Separate offers the chain's row that is violated most for its length.
func (c *chain) Separate(p *pool.Pool) {
	amounts, shares := make([]float64, len(c.supplies)), make([]float64, len(c.supplies))
	for j, s := range c.supplies {
		if amounts[j] = s.Coef * (p.Value(s.Var) - p.State.Box[s.Var].Lo); s.lot {
			shares[j] = p.Truth(s.on)
		}
	}
	replaced := func(j int, demand float64) bool {
		return c.supplies[j].lot && (demand-c.supplies[j].before)*shares[j] <= amounts[j]
	}
	var best cover
	most := 0.0
	for _, at := range c.covers {
		violation := at.demand
		for j, s := range c.supplies[:at.supplies] {
			if replaced(j, at.demand) {
				violation -= float64((at.demand - s.before) * shares[j])
			} else {
				violation -= amounts[j]
			}
		}
		if p.Spend(at.supplies); violation > 1e-4*at.demand && violation/float64(at.supplies) > most {
			best, most = at, violation/float64(at.supplies)
		}
	}
	if most == 0 {
		return
	}
	row := pool.Sum{Constant: model.Point(-best.demand)}
	for j, s := range c.supplies[:best.supplies] {
		if replaced(j, best.demand) {
			row.AddLiteral(s.on, -linear.AddDown(s.before, -best.demand))
		} else {
			row.Add(s.Var, s.Coef)
			row.Constant = row.Constant.Sub(model.Point(p.State.Box[s.Var].Lo).Scale(s.Coef))
		}
	}
	p.Offer(c.subject, "lot", row)
}

// shareSubjects gives one subject to all chains that have lots in common, such as those of one product.
func shareSubjects(chains []*chain) {
	subjects := map[int]*pool.Subject{}
	longestFirst := slices.Clone(chains)
	slices.SortStableFunc(longestFirst, func(a, b *chain) int { return len(b.supplies) - len(a.supplies) })
	for _, c := range longestFirst {
		if at := slices.IndexFunc(c.supplies, func(s supply) bool { return subjects[s.Var] != nil }); at >= 0 {
			c.subject = subjects[c.supplies[at].Var]
		} else {
			c.subject = &pool.Subject{Family: Family}
		}
		for _, s := range c.supplies {
			if at, listed := slices.BinarySearch(c.subject.Items, s.Var); s.lot && !listed {
				subjects[s.Var], c.subject.Items = c.subject, slices.Insert(c.subject.Items, at, s.Var)
			}
		}
	}
}
