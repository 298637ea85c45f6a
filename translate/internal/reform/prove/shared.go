package prove

import (
	"slices"

	"gdp2gms/model"
	"gdp2gms/mparam"
	"gdp2gms/translate/internal/reform/find"
	"gdp2gms/translate/internal/reform/form"
)

// passOn takes each shared row through its later disjunctions, which get it as one more row.
func (g *GDP) passOn(prover *mparam.Prover, shared []find.SharedRow, tighten func(*Disjunction, *form.RowSide) *model.Row) error {
	g.makeRoom(shared)
	for shared = slices.Clone(shared); len(shared) > 0; {
		questions := make([]mparam.Question, len(shared))
		for i, s := range shared {
			from, next := &g.Disjunctions[s.First], s.Later[0]
			r := from.Rows[s.Row]
			r.Row, from.Rows[s.Row].PassedOn = tighten(from, &r), true
			to := &g.Disjunctions[next.Disjunction]
			r.Turn++
			side := &mparam.Side{F: to.Function(&r.RowSide), Upper: to.Meant(&r.RowSide, nil)}
			questions[i] = mparam.Question{Disjunction: next.Disjunction, Side: side, Like: next.Row}
			shared[i] = find.SharedRow{First: next.Disjunction, Row: len(to.Rows), Later: s.Later[1:]}
			to.Rows = append(to.Rows, r)
		}
		if err := prover.Ask(questions); err != nil {
			return err
		}
		for i, s := range shared {
			to := &g.Disjunctions[s.First]
			to.Rows[s.Row].Side, to.Sides = int32(len(to.Sides)), append(to.Sides, *questions[i].Side)
		}
		shared = slices.DeleteFunc(shared, func(s find.SharedRow) bool { return len(s.Later) == 0 })
	}
	return nil
}

// makeRoom grows each disjunction's lists once for all the rows that it will get.
func (g *GDP) makeRoom(shared []find.SharedRow) {
	more := map[int]int{}
	for _, s := range shared {
		for _, later := range s.Later {
			more[later.Disjunction]++
		}
	}
	for i, count := range more {
		d := &g.Disjunctions[i]
		d.Rows, d.Sides = slices.Grow(d.Rows, count), slices.Grow(d.Sides, count)
	}
}
