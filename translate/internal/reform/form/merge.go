package form

import (
	"hash/maphash"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam"
)

// A merger gives the rows of one disjunction after another their sides.
type merger struct {
	room  int // for more constants of declared disjunctions
	sides []int32
}

// merge reports whether the constants had room.
func (m *merger) merge(d *Disjunction) bool {
	const fewRows = 12 // up to here a scan is faster than a map
	var byDirection map[uint64][]int32
	var seed maphash.Seed
	m.sides, d.Rows = m.sides[:0], make([]RowSide, len(d.Disjunction.Rows))
	if len(d.Rows) > fewRows {
		seed, byDirection = maphash.MakeSeed(), map[uint64][]int32{}
	}
	for i := range d.Rows {
		r := &d.Rows[i]
		r.RowSide = d.Disjunction.Rows[i]
		f, candidates, key := d.Function(&r.RowSide), m.sides, uint64(0)
		if byDirection != nil {
			key = linear.Direction(seed, f)
			candidates = byDirection[key]
		}
		if at := slices.IndexFunc(candidates, func(k int32) bool { return linear.Multiple(f, d.Sides[k].F, 1) }); at >= 0 && !r.Shared {
			r.Side = candidates[at]
			d.join(r, f)
			continue
		}
		if d.Declared != nil {
			if m.room -= d.Terms(); m.room < 0 {
				return false
			}
		}
		r.Side = int32(len(d.Sides))
		upper := d.Meant(&r.RowSide, make([]float64, 0, d.Terms()))
		d.Sides = append(d.Sides, mparam.Side{F: f, Upper: upper, Conditional: !r.HandWritten()})
		switch {
		case r.Shared:
		case byDirection != nil:
			byDirection[key] = append(candidates, r.Side)
		default:
			m.sides = append(m.sides, r.Side)
		}
	}
	d.Listed = nil // d.Rows has them now
	return true
}

// join takes the least constants, on the smaller scale, where the solvers' tolerance is the widest.
func (d *Disjunction) join(r *RowSide, f model.Function) {
	side := &d.Sides[r.Side]
	if d.Factor(r).Lo < 1 {
		for term, u := range side.Upper {
			side.Upper[term] = Over(u, ratio(side.F.Linear[0].Coef, f.Linear[0].Coef))
		}
		side.F = f
	}
	d.lower(side.Upper, r, true)
	side.Conditional = side.Conditional && !r.HandWritten()
}
