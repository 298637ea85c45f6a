// Package ledger counts and records what a reformulation did, from the results of its steps.
package ledger

import (
	"math"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam"
	"gdp2gms/translate/internal/reform/method"
	"gdp2gms/translate/internal/reform/prove"
)

var inf = math.Inf(1)

// A Book is a ledger in the making. Until it is closed, its row numbers are places.
type Book struct {
	Freed map[string]bool // the equations whose hand-written Ms were proved beforehand

	ledger model.Ledger
	gdp    *prove.GDP
	detail bool

	shrunk, shrinkable float64 // the sum of the shares by which Ms shrank, and their number
	before             float64 // the estimate of the relaxation's bound, or NaN
	stated             []float64
	unkept             model.SideRecord // stands in for each record if there is no detail
	concerns           concerns
	large              []int32 // for each row with a large M: the number of its ends, and those
	own                []int   // see ownMs
	keepsOwn           []bool  // by global row; nil until one does
}

// Open starts from what is known before any row is written. Only with detail are records kept.
func Open(ledger model.Ledger, g *prove.GDP, detail bool) *Book {
	return &Book{ledger: ledger, gdp: g, detail: detail, before: math.NaN()}
}

// Add enters one disjunction.
func (b *Book) Add(d *method.Written) {
	totals := &b.ledger.Totals
	totals.TermsRemoved += d.Terms() - d.KeptTerms()
	totals.Fallbacks += d.GivenBounds
	b.concerns.noHull.add(d.NoHull)
	record := model.DisjunctionRecord{Declared: d.Declared != nil, Method: string(d.Method)}
	for i := range d.Inequalities {
		b.addInequality(d, &d.Inequalities[i], &record)
	}
	if !b.detail {
		return
	}
	record.Origin = *d.Origin
	for term, fate := range d.Fates {
		reason := [...]string{
			mparam.EmptyByItself: "its rows contradict each other or the bounds",
			mparam.EmptyByModel:  "the rest of the model rules it out",
		}[fate]
		record.Terms = append(record.Terms, model.TermRecord{Name: d.TermName(term, b.gdp.Variables), Removed: reason})
	}
	for place := d.From; place < d.To; place++ {
		record.Written = append(record.Written, int(place))
	}
	b.ledger.Disjunctions = append(b.ledger.Disjunctions, record)
}

func (b *Book) addInequality(d *method.Written, q *method.Inequality, record *model.DisjunctionRecord) {
	totals, written := &b.ledger.Totals, q.Place != method.Nowhere
	switch {
	case len(q.Rows) == 0:
		if written {
			if totals.Cuts++; b.detail {
				record.Cuts = append(record.Cuts, int(q.Place))
			}
		}
		return
	case d.Method == method.Hull:
		if r := &q.Rows[0]; b.detail {
			record.Sides = append(record.Sides, model.SideRecord{
				Source: *r.Row, Lower: r.Negated, Term: int(r.Term), RightSide: r.RightSide(), Written: int(q.Place), Culprit: -1,
			})
		}
		return
	case b.detail && (q.Stayed || q.Beside):
		record.Written = append(record.Written, int(q.Rows[0].Index))
	}
	extremes := d.Extremes(q.U.Values())
	global := extremes.Lo == extremes.Hi && !q.Stayed
	if extremes.Hi == inf && !q.Stayed {
		if record.Method = "sos"; written {
			totals.SOSRows++
		}
	}
	if totals.RowsMerged += len(q.Rows) - 1; global && written {
		totals.RowsMadeGlobal++
	}
	b.concerns.addUnproved(q.Unproved)
	for i := range q.Rows {
		side := &b.unkept
		if b.detail {
			record.Sides = append(record.Sides, model.SideRecord{Global: global})
			side = &record.Sides[len(record.Sides)-1]
		}
		b.side(d, q, &q.Rows[i], side)
	}
}

// Close gives the ledger of the finished output, and the warnings. The remedy is that for a row with no M.
func (b *Book) Close(out *method.Output, remedy string) (model.Ledger, model.Diagnostics) {
	renumber := func(places []int) []int {
		for i := range places {
			places[i] = out.Number(method.Place(places[i]))
		}
		return slices.DeleteFunc(places, func(row int) bool { return row < 0 })
	}
	for i := range b.ledger.Disjunctions {
		record := &b.ledger.Disjunctions[i]
		record.Written, record.Cuts = renumber(record.Written), renumber(record.Cuts)
		for k := range record.Sides {
			record.Sides[k].Written = out.Number(method.Place(record.Sides[k].Written))
		}
	}
	b.addGlobalCuts(out)
	b.addBounds(out.Model)
	b.countLoose()
	b.estimateAfter(out.Model)
	b.ledger.Totals.After, b.ledger.Totals.MeanShrink = out.Size(), b.shrunk/max(b.shrinkable, 1)
	return b.ledger, b.concerns.warnings(b.gdp, remedy)
}

func (b *Book) addBounds(out *model.Model) {
	for v, given := range b.gdp.Given.All() {
		written := &out.Variables[v]
		if given.Lower == written.Lower && given.Upper == written.Upper {
			continue
		}
		if b.detail {
			b.ledger.Bounds = append(b.ledger.Bounds, model.BoundRecord{Var: v, Lower: given.Lower, Upper: given.Upper})
		}
		if isOpen(given) {
			b.ledger.Totals.BinariesFixed++
		} else {
			b.ledger.Totals.BoundsTightened++
		}
	}
}

// isOpen reports whether a variable is a binary that is not fixed.
func isOpen(v *model.Variable) bool {
	return linear.IsBinary(v) && linear.Domain(v).Lo < linear.Domain(v).Hi
}
