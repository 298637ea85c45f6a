// Package find lists the disjunctions of a model: those that it declares, and those in its hand-written big-M rows.
//
// In a plain model it reads
//
//   - binaries that sum to 1 as a disjunction, also with negated ones, as in y - u - v = 0;
//   - binaries that sum to at most 1 as a disjunction with one more term, "none";
//   - any other binary as the disjunction of y and 1 - y;
//   - lone binaries that sum to at least 1 as an inclusive disjunction, which only gets cuts.
//
// A row goes to the disjunction that has most of its binaries. If it has binaries of two or three, each tightens it in turn.
// With more, or with nothing but binaries, it goes to those of its switches (switches.go). An equality helps to describe
// the terms and is kept. A sum of more than 128 binaries is read in pieces, and in smaller ones if the model has very many rows.
// A row that the other terms tell little goes to a part of its disjunction (parts.go, and wide.go for declared ones).
package find

import (
	"cmp"
	"math"

	"gdp2gms/model"
	"gdp2gms/translate/internal/reform/aside"
)

var inf = math.Inf(1)

// A GDP is a model whose rows are given out to the disjunctions that they depend on.
type GDP struct {
	*model.Model
	Given        *aside.Variables // the source's, also while the model has none; see SetAside
	Disjunctions []Disjunction    // the declared ones in their order, then the parts of wide ones, then the found ones
	Found        int              // how many of them were found
	Plain        []model.Row      // the global rows that no disjunction stands for
	Shared       []SharedRow
}

// A Disjunction makes exactly one of its terms hold.
type Disjunction struct {
	Origin    *model.Origin
	Declared  *model.Disjunction // nil if it was found
	Heads     []model.Literal
	Else      bool  // there is one more term, which holds when no head does
	Parent    int32 // the disjunction that it is nested in, or -1
	Selection int32 // the global row that says how many heads hold, or -1

	*Listed       // until the next step takes the rows over
	rare    *rare // nil for most, which keeps a large model's list small
}

// Listed are the rows of a disjunction.
type Listed struct {
	Rows       []RowSide // those to write anew, the declared ones first
	Describing []RowSide // those that only tell what holds in the terms
}

type rare struct{ members, common []int }

// Members gives, if several heads may hold, the disjunction that has the rows of each.
func (d *Disjunction) Members() []int { return cmp.Or(d.rare, &rare{}).members }

// Common gives, of a wide disjunction, the variables that many of its parts have.
func (d *Disjunction) Common() []int { return cmp.Or(d.rare, &rare{}).common }

// A RowSide is one side of a source row, read as f <= its right side.
type RowSide struct {
	*model.Row
	Index   int32 // among the global rows, or among the rows of all terms
	Term    int32 // that it is declared in, or -1 if it is hand-written
	Negated bool  // it is the lower side, so f is the negated body
	Shared  bool  // it has binaries of other disjunctions too
	Crowded bool  // it has more switches than disjunctions take turns at it
}

// A SharedRow is a hand-written row with binaries of several disjunctions. Each tightens it in turn, and
// reads the others' binaries as ordinary variables.
type SharedRow struct {
	First int // the disjunction that has it among its Rows
	Row   int // its place there
	Later []Mention
}

// A Mention is a place among a disjunction's describing rows.
type Mention struct{ Disjunction, Row int }

// Options steer Disjunctions.
type Options struct {
	Split       bool       // split wide disjunctions into parts
	Merging     bool       // rows with the same function will become one
	HandWritten int        // how many global rows, from the first, may be read as big-M rows
	IntoTerms   bool       // a row with the heads of a declared disjunction goes to that one
	Inclusive   bool       // also find the rows that say "at least one"
	Dense       bool       // a row gets a constant for each term, even where the terms tell it little
	Size        model.Size // of the model
}

// fewestToPart gives the number of heads from which a group's rows may go to parts of it.
func (o *Options) fewestToPart() int {
	if o.Dense {
		return widest + 1
	}
	return 8
}

// Disjunctions reads a model that has no propositions, and leaves it as it was.
func Disjunctions(m *model.Model, options Options) *GDP {
	g := &GDP{Model: m, Given: aside.Plain(m.Variables), Disjunctions: declared(m), Plain: m.Rows}
	var wide map[int]bool
	if options.Split {
		wide = g.splitWide(options.Merging)
	}
	if before := len(g.Disjunctions); options.HandWritten > 0 {
		g.readRows(options, wide)
		g.Found = len(g.Disjunctions) - before
	}
	return g
}

// SetAside takes the model's variables away if they are packed, until restore gives it new ones. Meanwhile a
// disjunction that is named after a variable has no origin.
func (g *GDP) SetAside(given *aside.Variables) (restore func()) {
	if g.Given = given; !given.Packed() {
		return func() {}
	}
	for i := range g.Disjunctions {
		if d := &g.Disjunctions[i]; len(d.Heads) > 0 && d.Origin == &g.Variables[d.Heads[0].Var].Origin {
			d.Origin = nil
		}
	}
	g.Variables = nil
	return func() {
		g.Variables = g.Given.Slice()
		for i := range g.Disjunctions {
			if d := &g.Disjunctions[i]; d.Origin == nil {
				d.Origin = &g.Variables[d.Heads[0].Var].Origin
			}
		}
	}
}

func declared(m *model.Model) []Disjunction {
	all, index := make([]Disjunction, len(m.Disjunctions)), int32(0)
	for i := range all {
		source := &m.Disjunctions[i]
		d := Disjunction{Origin: &source.Origin, Declared: source, Parent: -1, Selection: -1, Listed: &Listed{}}
		if source.Parent != nil {
			d.Parent = int32(source.Parent.Disjunction)
		}
		d.Heads, d.Rows = make([]model.Literal, 0, len(source.Terms)), make([]RowSide, 0, len(source.Terms))
		for t := range source.Terms {
			term := &source.Terms[t]
			if d.Else = term.Else; !d.Else {
				d.Heads = append(d.Heads, term.Head)
			}
			for r := range term.Rows {
				d.Rows, index = appendSides(d.Rows, RowSide{Row: &term.Rows[r], Index: index, Term: int32(t)}), index+1
			}
		}
		all[i] = d
	}
	return all
}

// appendSides appends each side that a row has, the upper one first.
func appendSides(sides []RowSide, r RowSide) []RowSide {
	if r.Upper < inf {
		sides = append(sides, r)
	}
	if r.Negated = true; r.Lower > -inf {
		sides = append(sides, r)
	}
	return sides
}

// Terms gives the number of terms.
func (d *Disjunction) Terms() int {
	if d.Else {
		return len(d.Heads) + 1
	}
	return len(d.Heads)
}

// Inclusive reports whether several heads may hold. Then at least one does, and none is negated.
func (d *Disjunction) Inclusive() bool { return d.Members() != nil }

// TermName gives the condition under which a term holds.
func (d *Disjunction) TermName(term int, variables []model.Variable) string {
	return string(d.AppendTermName(nil, term, variables))
}

// AppendTermName appends the TermName to a text.
func (d *Disjunction) AppendTermName(text []byte, term int, variables []model.Variable) []byte {
	var head model.Literal
	switch {
	case term < len(d.Heads):
		head = d.Heads[term]
	case len(d.Heads) > 1:
		return append(text, "none"...)
	default:
		head = d.Heads[0].Not()
	}
	if text = append(text, variables[head.Var].String()...); head.Negated {
		return append(text, " = 0"...)
	}
	return append(text, " = 1"...)
}

// HandWritten reports whether the row is a global one.
func (r *RowSide) HandWritten() bool { return r.Term < 0 }

// Sign gives the factor that turns the row's body into f.
func (r *RowSide) Sign() float64 {
	if r.Negated {
		return -1
	}
	return 1
}

// RightSide gives the number that the row's body, negated for a lower side, must not pass.
func (r *RowSide) RightSide() float64 {
	if r.Negated {
		return -r.Lower
	}
	return r.Upper
}

// TwoSided reports whether the row has another side.
func (r *RowSide) TwoSided() bool { return r.Lower > -inf && r.Upper < inf }

// ObjectiveVariable gives the variable that is a model's whole objective, or -1.
func ObjectiveVariable(m *model.Model) int {
	if body := m.Objective.Body; body.Nonlinear == nil && len(body.Linear) == 1 {
		return body.Linear[0].Var
	}
	return -1
}
