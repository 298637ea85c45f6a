package find

import (
	"fmt"
	"hash/maphash"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
)

// A row has a constant for each term, so n terms with rows of their own need n^2 of them. Once the wide
// disjunctions need more than mostWideConstants, they are stored sparsely. Only a row that merges with those
// of many terms keeps all its constants. Any other gets two, for its own term and for all the rest, by moving to a
// part: the disjunction of its head and "not that head". Reports name it NAME_tJ. Where rows do not merge, as under
// big-M, every row moves so, and under the hull each part gets its own.
const (
	widest            = 128
	mostWideConstants = 2_000_000
	commonShare       = 16 // common is what one term in so many has
)

// splitWide appends the parts, and gives the disjunctions that it split.
func (g *GDP) splitWide(merging bool) map[int]bool {
	wide, constants := map[int]bool{}, 0
	var widthOf map[int]int // by head
	for i := range g.Disjunctions {
		if d := &g.Disjunctions[i]; d.Terms() > widest {
			if wide[i], constants = true, constants+len(d.Rows)*d.Terms(); widthOf == nil {
				widthOf = map[int]int{}
			}
			for _, head := range d.Heads {
				widthOf[head.Var] = d.Terms()
			}
		}
	}
	if len(wide) == 0 {
		return nil
	}
	for i := range g.Rows { // a hand-written row would go to the disjunction of its binaries
		width := 0
		for _, e := range g.Rows[i].Body.Linear {
			width = max(width, widthOf[e.Var])
		}
		constants += width
	}
	if constants <= mostWideConstants {
		return nil
	}
	for i := range g.Model.Disjunctions {
		if wide[i] {
			parts := g.Disjunctions[i].split(merging)
			g.Disjunctions = append(g.Disjunctions, parts...)
		}
	}
	return wide
}

func (d *Disjunction) split(merging bool) (parts []Disjunction) {
	seed, keys, functions := maphash.MakeSeed(), make([]uint64, len(d.Rows)), map[uint64]int{}
	for i, r := range d.Rows {
		keys[i] = linear.Direction(seed, r.Body)
		functions[keys[i]]++
	}
	var common []RowSide
	variables, last := map[int]int{}, int32(-1)
	for i, r := range d.Rows {
		if merging && functions[keys[i]]*commonShare >= d.Terms() || int(r.Term) == len(d.Heads) {
			common = append(common, r)
			continue
		}
		if r.Term != last {
			origin := *d.Origin
			origin.Name = fmt.Sprintf("%s_t%d", origin.Name, r.Term+1)
			last, parts = r.Term, append(parts, Disjunction{
				Listed: &Listed{},
				Origin: &origin, Declared: d.Declared, Heads: []model.Literal{d.Heads[r.Term]}, Else: true, Parent: -1, Selection: -1,
			})
		}
		r.Body.EachVar(func(v int) { variables[v]++ })
		part := &parts[len(parts)-1]
		r.Term = 0
		part.Rows = append(part.Rows, r)
	}
	d.rare = &rare{}
	for v, count := range variables {
		if count*commonShare >= d.Terms() {
			d.rare.common = append(d.rare.common, v)
		}
	}
	slices.Sort(d.rare.common)
	d.Rows = common
	return parts
}
