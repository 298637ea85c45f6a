package find

import (
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
)

// A description is a row that tells what holds in the terms of a group, if that becomes a disjunction.
type description struct {
	row, group int
	shared     int // its place among the shared rows, or -1
}

// readRows gives each row that binaries switch to a disjunction.
func (g *GDP) readRows(options Options, wide map[int]bool) {
	groups := findGroups(g, options, wide)
	loners := min(groups.ungrouped(), options.HandWritten) // each becomes a group once a row has it
	groups.all = slices.Grow(groups.all, loners)
	g.Disjunctions = slices.Grow(g.Disjunctions, max(len(groups.all)+loners-len(g.Disjunctions), 0))
	taken := make([]bool, len(g.Rows))
	var descriptions []description
	var cover []int
	parts := newParter(groups, g.Rows[:options.HandWritten], options.fewestToPart())
	z := ObjectiveVariable(g.Model)
	for i := range options.HandWritten {
		row := RowSide{Row: &g.Rows[i], Index: int32(i), Term: -1}
		if cover, row.Crowded = groups.of(row.Row, cover[:0]); len(cover) == 0 {
			continue
		}
		parts.narrow(&row, cover)
		// An equality cannot be tightened, and a range is two rows once its sides differ.
		if row.TwoSided() {
			if linear.Coefficient(row.Body.Linear, z) == 0 {
				for _, index := range cover {
					descriptions = append(descriptions, description{i, index, -1})
				}
			}
			continue
		}
		first := g.disjunctionOf(&groups.all[cover[0]])
		if row.Shared = len(cover) > 1; row.Shared {
			for _, index := range cover[1:] {
				g.disjunctionOf(&groups.all[index])
				descriptions = append(descriptions, description{i, index, len(g.Shared)})
			}
			g.Shared = append(g.Shared, SharedRow{First: first, Row: len(g.Disjunctions[first].Rows)})
		}
		g.Disjunctions[first].Rows, taken[i] = appendSides(g.Disjunctions[first].Rows, row), true
	}
	// A disjunction implies its selection row, unless that is a range or has further binaries.
	for _, found := range groups.all {
		if found.disjunction >= 0 && found.selection >= 0 && !found.partial {
			row := &g.Rows[found.selection]
			taken[found.selection] = found.exactly || row.Lower == -inf || row.Upper == inf
		}
	}
	g.describe(descriptions, groups, taken)
	if options.Inclusive {
		g.findInclusive(groups)
	}
	g.Plain = without(g.Rows, taken)
}

// without gives the rows that are not taken. It shares their memory if they are adjacent, as an indexed model's often are.
func without(rows []model.Row, taken []bool) []model.Row {
	count, end := 0, 0
	for i, gone := range taken {
		if !gone {
			count, end = count+1, i+1
		}
	}
	if !slices.Contains(taken[end-count:end], true) {
		return rows[end-count : end : end]
	}
	left := make([]model.Row, 0, count)
	for i := range rows {
		if !taken[i] {
			left = append(left, rows[i])
		}
	}
	return left
}

// disjunctionOf names a new disjunction after its selection row, or else its first binary.
func (g *GDP) disjunctionOf(found *group) int {
	if found.disjunction < 0 {
		origin := &g.Variables[found.heads[0].Var].Origin
		if found.selection >= 0 && !found.partial {
			origin = &g.Rows[found.selection].Origin
		}
		found.disjunction = len(g.Disjunctions)
		g.Disjunctions = append(g.Disjunctions, Disjunction{
			Origin: origin, Heads: found.heads, Else: !found.exactly, Parent: -1, Selection: int32(found.selection),
			Listed: &Listed{Rows: make([]RowSide, 0, min(len(found.heads), 4))},
		})
	}
	return found.disjunction
}

func (g *GDP) describe(descriptions []description, groups *groups, taken []bool) {
	for _, described := range descriptions {
		index := groups.all[described.group].disjunction
		if index < 0 {
			continue
		}
		d := &g.Disjunctions[index]
		if described.shared >= 0 {
			shared := &g.Shared[described.shared]
			shared.Later = append(shared.Later, Mention{index, len(d.Describing)})
		}
		d.Describing = appendSides(d.Describing, RowSide{Row: &g.Rows[described.row], Index: int32(described.row), Term: -1})
		taken[described.row] = true
	}
}

// findInclusive adds a disjunction for each row y_1 + ... + y_n >= 1 over binaries that are disjunctions of
// their own. Their rows stay theirs; the new one only gets a cut.
func (g *GDP) findInclusive(groups *groups) {
	const widest = 16
	alone := make([]int32, len(g.Variables)) // 1 + the binary's own disjunction
	for _, found := range groups.all {
		if found.rank == lone && found.disjunction >= 0 {
			alone[found.heads[0].Var] = 1 + int32(found.disjunction)
		}
	}
	for i := range g.Rows {
		row := &g.Rows[i]
		entries := row.Body.Linear
		if len(entries) < 2 || len(entries) > widest || !groups.pure(row) || row.Lower > -inf && row.Upper < inf {
			continue
		}
		side := row.Lower
		if entries[0].Coef < 0 {
			side = row.Upper
		}
		if slices.ContainsFunc(entries, func(e model.Entry) bool { return e.Coef != side || alone[e.Var] == 0 }) {
			continue
		}
		d := Disjunction{Origin: &row.Origin, Parent: -1, Selection: int32(i), Listed: &Listed{}, rare: &rare{}}
		for _, e := range entries {
			d.Heads, d.rare.members = append(d.Heads, model.Literal{Var: e.Var}), append(d.rare.members, int(alone[e.Var])-1)
		}
		g.Disjunctions = append(g.Disjunctions, d)
	}
}
