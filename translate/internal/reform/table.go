package reform

import (
	"context"
	"math"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/translate/internal/reform/find"
	"gdp2gms/translate/internal/reform/form"
	"gdp2gms/translate/internal/reform/ledger"
	"gdp2gms/translate/internal/reform/prove"
)

var inf = math.Inf(1)

// A Table holds the proved constants of one declared disjunction, for callers that write their own rows.
type Table struct {
	Empty  []bool        // by term
	Rows   [][]RowRanges // by term, then by row of that term
	Bounds []Bound
	Cuts   []model.Row // which hold while the heads of empty terms are false
}

// RowRanges encloses a row's body on each term of its disjunction. Only the sides that the row has are
// computed; the others, and those with no provable bound, are infinite. The entries for an empty term
// have no meaning. The row's own term is included.
type RowRanges struct {
	Lower, Upper []float64 // by term
	Leaned       bool      // at scope term or box, some bound is finite only thanks to the rest of the model
	Unbounded    int       // a variable whose missing bound leaves a side infinite, or -1
	Capped       bool      // some bound is infinite because its M is past MaxM; Unbounded is then the culprit
	Huge         float64   // the row's M if a solver's integrality tolerance, times that, undoes the row; else zero
	Culprit      int       // the variable whose bounds add most to a huge M, or -1
	Undefined    int       // a term somewhere in which the body is undefined, or -1
}

// Constants proves the constants of each declared disjunction, and changes no row or bound.
// It also gives the global cuts, which hold as those of a table do. Of the options
// it reads Scope, Cuts, MaxM, Effort, Brief and Jobs. Empty terms are never an error.
func Constants(ctx context.Context, m *model.Model, options Options) (tables []Table, cuts []model.Row, err error) {
	options = Options{
		Scope: options.Scope, Cuts: options.Cuts, MaxM: options.MaxM, Effort: options.Effort, Brief: options.Brief, Jobs: options.Jobs,
	}
	options.setDefaults()
	found := find.Disjunctions(m, find.Options{})
	if fault := tooWide(found, mostConstants); fault != nil {
		return nil, nil, fault
	}
	proved, err := proveConstants(ctx, found, &options)
	if err != nil {
		return nil, nil, err
	}
	tables = make([]Table, len(proved.Disjunctions))
	for i := range tables {
		tables[i] = tableOf(proved, &proved.Disjunctions[i], options.MaxM)
	}
	options.SOS = true // so that a bound with no constant is no fault
	cuts, err = addRows(tables, proved, options.forMethod())
	return tables, cuts, err
}

func tableOf(g *prove.GDP, d *prove.Disjunction, maxM float64) Table {
	n := d.Terms()
	table := Table{Empty: make([]bool, n), Rows: make([][]RowRanges, n)}
	sides := d.Rows
	for term := range n {
		rows := d.Declared.Terms[term].Rows
		table.Empty[term], table.Rows[term] = !d.Kept(term), make([]RowRanges, len(rows))
		for r := range rows {
			ranges := &table.Rows[term][r]
			*ranges = RowRanges{
				Lower: slices.Repeat([]float64{-inf}, n), Upper: slices.Repeat([]float64{inf}, n),
				Unbounded: -1, Culprit: -1, Undefined: -1,
			}
			for ; len(sides) > 0 && sides[0].Row == &rows[r] && int(sides[0].Term) == term; sides = sides[1:] {
				ranges.fill(g, d, &sides[0], maxM)
			}
		}
	}
	return table
}

func (ranges *RowRanges) fill(g *prove.GDP, d *prove.Disjunction, r *form.RowSide, maxM float64) {
	side, factor, finite := &d.Sides[r.Side], d.Factor(r), model.Interval{Lo: inf, Hi: -inf}
	unbounded := false
	for term, u := range side.Upper {
		if factor != model.Point(1) {
			u = linear.ShortAbove(factor.Scale(u).Hi, linear.Unnoticed)
		}
		if maxM > 0 && u < inf && u-r.RightSide() > maxM && d.Kept(term) && d.Kept(int(r.Term)) {
			u, ranges.Capped = inf, true
		}
		if r.Negated {
			ranges.Lower[term] = 0 - u
		} else {
			ranges.Upper[term] = u
		}
		if !d.Kept(term) {
			continue
		}
		ranges.Leaned = ranges.Leaned || side.Evidence[term].Leaned
		switch {
		case side.Evidence[term].Undefined:
			ranges.Undefined = term
		case u == inf:
			unbounded = true
		default:
			finite = finite.Join(model.Point(u))
		}
	}
	if unbounded {
		ranges.Unbounded = g.Culprit(side.F)
	}
	m, times := ledger.Hugeness(side.F, factor.Hi, r.RightSide(), finite, g.Variables)
	if times >= 1 && m > ranges.Huge && d.Kept(int(r.Term)) {
		ranges.Huge, ranges.Culprit = m, g.Culprit(side.F)
	}
}

// BoundsInTerms encloses each of some variables where its term holds, from the rows of terms and the bounds alone.
// A variable of an empty term gets zero. Of the options it reads Effort and Jobs.
func BoundsInTerms(ctx context.Context, m *model.Model, terms map[int]model.TermRef, options Options) (map[int]model.Interval, error) {
	options = Options{Method: Hull, Scope: ScopeTerm, Effort: options.Effort, Jobs: options.Jobs} // the hull asks for such bounds
	options.setDefaults()
	found := find.Disjunctions(&model.Model{Variables: m.Variables, Disjunctions: m.Disjunctions}, find.Options{})
	proved, err := proveConstants(ctx, found, &options)
	if err != nil {
		return nil, err
	}
	implied := map[int]model.Interval{}
	for i := range proved.Disjunctions {
		d := &proved.Disjunctions[i]
		for _, bounded := range d.Bounded() {
			at, asked := terms[bounded.Variable]
			if !asked || at.Disjunction != i {
				continue
			}
			most := func(side int) float64 {
				switch {
				case !d.Kept(at.Term):
					return 0
				case d.Sides[side].Evidence[at.Term].Leaned:
					return inf
				}
				return d.Sides[side].Upper[at.Term]
			}
			implied[bounded.Variable] = model.Interval{Lo: -most(bounded.Side + 1), Hi: most(bounded.Side)}
		}
	}
	return implied, nil
}
