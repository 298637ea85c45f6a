package ledger

import (
	"math"
	"slices"

	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam"
	"gdp2gms/translate/internal/reform/find"
	"gdp2gms/translate/internal/reform/form"
	"gdp2gms/translate/internal/reform/method"
)

// side counts a source row's constants, on the row's own scale. It fills in the record, of which only detail needs all.
func (b *Book) side(d *method.Written, q *method.Inequality, r *form.RowSide, record *model.SideRecord) {
	b.stated = d.Stated(&r.RowSide, b.stated[:0])
	stated, evidence, provedFactor := b.stated, d.Sides[r.Side].Evidence, d.Factor(r).Hi
	record.Lower, record.HandWritten, record.Term, record.Written = r.Negated, r.HandWritten(), int(r.Term), int(q.Place)
	factor, ceiling := 1.0, inf
	if len(q.F.Linear) > 0 && q.F.Nonlinear == nil {
		factor = math.Abs(linear.Coefficient(r.Body.Linear, q.F.Linear[0].Var) / q.F.Linear[0].Coef)
	}
	if r.HandWritten() {
		record.Index, record.Term = int(r.Index), slices.Index(stated, slices.Min(stated))
	} else {
		ceiling = d.Ceiling(r.Side) * provedFactor
	}
	if record.RightSide = stated[record.Term]; b.detail {
		record.Source, record.Culprit, record.Constants = *r.Row, b.gdp.Culprit(q.F), make([]model.ConstantRecord, d.Terms())
	}
	own := b.ownMs(d, q, r, factor)
	finite, greatest := model.Interval{Lo: inf, Hi: -inf}, -inf
	for term, u := range q.U.Values() {
		constant := model.ConstantRecord{
			Before: stated[term], After: u * factor, Attained: evidence[term].Attained * provedFactor, Proof: evidence[term].Proof,
		}
		if constant.Before == inf {
			constant.Before = ceiling
		}
		switch {
		case q.Given != nil && q.Given[term]:
			constant.Proof, constant.Attained = model.ByFallback, -inf
		case q.Stayed && !r.PassedOn:
			constant.After, constant.Proof = constant.Before, model.AsStated
		case u == inf:
			constant.Proof = model.Unproved
		default:
			constant.After = min(constant.After, stated[term]) // it may be above by rounding
		}
		// The points that the user's own M lets in attain it, which proves nothing.
		constant.Own = slices.Contains(own, term)
		constant.Exact = constant.After < inf && constant.After-constant.Attained <= 1e-6*max(1, math.Abs(constant.After)) &&
			(len(own) == 0 || !constant.Own && method.Tighter(constant.After, constant.Before))
		if b.detail {
			record.Constants[term] = constant
		}
		if !d.Kept(term) {
			continue
		}
		if greatest = max(greatest, constant.After); constant.After < inf {
			finite = model.Interval{Lo: min(finite.Lo, constant.After), Hi: max(finite.Hi, constant.After)}
		}
		if term != int(r.Term) {
			b.count(&constant, record.RightSide)
		}
	}
	if written := q.Place != method.Nowhere && !r.PassedOn; written {
		var ends []int32
		if greatest-record.RightSide >= largeM {
			ends = b.noteLarge(q.F)
		}
		if m, times := Hugeness(q.F, factor, record.RightSide, finite, b.gdp.Variables); times >= 1 {
			record.Huge, b.ledger.Totals.HugeRows = true, b.ledger.Totals.HugeRows+1
			b.concerns.huge.add(r, q, m, times, ends)
		}
	}
}

// ownMs lists and counts the terms in which a hand-written row keeps an M that nothing proves. The next call reuses the list.
func (b *Book) ownMs(d *method.Written, q *method.Inequality, r *form.RowSide, factor float64) []int {
	if !r.HandWritten() || b.Freed[r.Name] {
		return nil
	}
	least := slices.Min(b.stated)
	if linear.Coefficient(q.F.Linear, find.ObjectiveVariable(b.gdp.Model)) != 0 { // there a binary's coefficient is mostly a cost
		least += largeM
	}
	b.own = b.own[:0]
	for term, u := range q.U.Values() {
		stated := b.stated[term]
		// A large M that falls only a little was proved from its like in other rows.
		stays := q.Stayed && !r.PassedOn || !method.Tighter(u*factor, stated) ||
			stated-least >= largeM && u*factor-least >= 0.9*(stated-least)
		if stated > least && stays && d.Kept(term) && u < inf && (q.Given == nil || !q.Given[term]) && !b.boundsImply(q.F, stated/factor) {
			b.own = append(b.own, term)
			b.countOwn(r)
		}
	}
	return b.own
}

// boundsImply reports whether the source's bounds alone keep a function at most a constant.
func (b *Book) boundsImply(f model.Function, u float64) bool {
	greatest := 0.0
	for _, e := range f.Linear {
		greatest += mparam.Domain(&b.gdp.Variables[e.Var]).Scale(e.Coef).Hi
	}
	return f.Nonlinear == nil && !method.Tighter(u, greatest)
}

func (b *Book) countOwn(r *form.RowSide) {
	if b.keepsOwn == nil {
		b.keepsOwn = make([]bool, len(b.gdp.Rows))
	}
	if !b.keepsOwn[r.Index] {
		b.keepsOwn[r.Index] = true
		b.ledger.Totals.OwnRows++
	}
}

func (b *Book) count(constant *model.ConstantRecord, rightSide float64) {
	totals := &b.ledger.Totals
	if totals.Constants++; constant.Proof == model.ByFallback {
		totals.Fallbacks++
		return
	}
	if constant.Exact {
		totals.Exact++
	}
	if method.Tighter(constant.After, constant.Before) {
		totals.Tightened++
	}
	if m := constant.Before - rightSide; m > 0 && m < inf && constant.After < inf {
		b.shrunk += max(0, min(1, (constant.Before-constant.After)/m))
		b.shrinkable++
	}
}
