package clique

import (
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/pool"
	"gdp2gms/mparam/internal/switched"
)

// The load row is the span row of the tasks that are on a unit. Of each, the part counts that surely lies after rho from
// the start and after tail from the end:
//
//	end - start >= rho + tail + sum of part_i [i is on the unit]
//
// Earliest starts and tails are those that hold with the task on this unit, and in a plant of several stages they run through the
// task's other stages. The unit may be idle, so the row needs rho + tail <= least, a bound on end - start that holds anyway.
// For later times it takes least + (rho + tail - least) [k is on the unit] in their place, where task k has a part.

// A unit is a resource whose items count only while their literals hold.
type unit struct {
	*resource
	tasks    []task
	literals []model.Literal
	frames   []frame
}

func (u *unit) conditional() bool {
	return slices.ContainsFunc(u.literals, func(literal model.Literal) bool { return literal != always })
}

// share gives [i is on the unit] at a pool's optimum.
func (u *unit) share(p *pool.Pool, i int) float64 {
	if u.literals[i] == always {
		return 1
	}
	return p.Truth(u.literals[i])
}

// subtract takes coef * [i is on the unit] off a sum.
func (u *unit) subtract(s *pool.Sum, i int, coef float64) {
	if u.literals[i] == always {
		s.Constant = s.Constant.Sub(model.Point(coef))
	} else {
		s.AddLiteral(u.literals[i], -coef)
	}
}

// A frame is a view from either end, and a lower bound on the distance between their anchors.
type frame struct {
	from, to *view
	least    float64
}

// part gives a length of item i that surely lies between two times.
func (f *frame) part(i int, rho, tail float64) float64 {
	length := f.from.extents[i].length
	if part := linear.AddDown(f.from.part(i, rho), linear.AddDown(f.to.part(i, tail), -length)); part > 1e-3*length {
		return part
	}
	return 0
}

func (u *unit) load(f *frame, rho, tail float64, k int) pool.Sum {
	base := min(linear.AddDown(rho, tail), f.least)
	s := pool.Sum{Constant: model.Point(-base)}
	for _, v := range [...]*view{f.from, f.to} {
		if v.anchor != origin {
			s.Add(int(v.anchor), -v.direction.sign())
		}
	}
	for i := range u.literals {
		part := f.part(i, rho, tail)
		if i == k {
			part = linear.AddDown(part, max(linear.AddDown(linear.AddDown(rho, tail), -base), 0))
		}
		u.subtract(&s, i, part)
	}
	return s
}

// Separate offers the load row of each frame that is violated most.
func (u *unit) Separate(p *pool.Pool) {
	shares := make([]float64, len(u.literals))
	for i := range shares {
		shares[i] = u.share(p, i)
	}
	for _, f := range u.frames {
		room := 0.0
		for _, v := range [...]*view{f.from, f.to} {
			if v.anchor != origin {
				room -= float64(v.direction.sign() * p.Value(int(v.anchor)))
			}
		}
		if need, rho, tail, k := f.fullest(shares); need > room+float64(1e-4*f.from.extents[k].length) {
			p.Offer(u.subject, "load", u.load(&f, rho, tail, k))
		}
		p.Spend(2 * len(shares) * len(f.from.times) * len(f.to.times))
	}
}

// fullest gives the load row that needs most room, for the items' shares of the unit.
func (f *frame) fullest(shares []float64) (most, bestRho, bestTail float64, bestItem int) {
	most = -inf
	for _, rho := range f.from.times {
		for _, tail := range f.to.times {
			need, k := min(rho+tail, f.least), -1
			for i, share := range shares {
				if part := f.part(i, rho, tail); part > 0 {
					if need += float64(part * share); k < 0 || share > shares[k] {
						k = i
					}
				}
			}
			if k < 0 || f.least == -inf {
				continue
			}
			if need += float64(max(rho+tail-f.least, 0) * shares[k]); need > most {
				most, bestRho, bestTail, bestItem = need, rho, tail, k
			}
		}
	}
	return most, bestRho, bestTail, bestItem
}

// keepEarliest keeps the rows of the first few times from either end. Most do not bind at the root, but once a solver has
// moved the task with the earliest start or the least tail to another unit, the next row takes over.
func (u *unit) keepEarliest(p *pool.Pool) {
	const few = 3
	from, to := u.nearest(forward), u.nearest(backward)
	for _, f := range u.frames {
		for _, rho := range f.from.times[:min(len(f.from.times), few)] {
			for _, tail := range f.to.times[:min(len(f.to.times), few)] {
				if f.from == from && f.to == to && rho+tail <= f.least {
					p.Keep(u.subject, "load", u.load(&f, rho, tail, -1))
				}
			}
		}
	}
}

// ChooseUnits has a pool keep the load and wait rows of a model's units, if they raise its bound.
func ChooseUnits(p *pool.Pool, m *switched.Model, budget int) {
	s := readShop(m, p.Settled)
	if s == nil {
		return
	}
	units, banks := findUnits(s, budget, false)
	var separators []pool.Separator
	for _, u := range units {
		separators = append(separators, u)
	}
	for _, b := range banks {
		separators = append(separators, b)
	}
	if p.Allow(budget); len(units) == 0 || !p.Improve(patience, separators...) {
		return
	}
	times := map[int]bool{}
	for _, u := range units {
		u.keepEarliest(p)
		for _, t := range u.tasks {
			times[t.start], times[t.end] = true, true
		}
		for _, v := range slices.Concat(u.views[:]...) {
			times[int(v.anchor)] = true
		}
	}
	p.SettleWithin(func(column int) bool { return times[column] || m.Binary(column) })
}
