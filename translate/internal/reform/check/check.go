// Package check confirms that each row of a source follows from a reformulation of it, within the solvers' tolerance.
// It shares no code with the reformulation, which only hints at where to look: a wrong hint makes the check fail.
//
// A stated side g <= b follows from a written one w <= c if, for some factor k >= 0, g - k w is at most b - k c on the
// written bounds. A row that depends on a disjunction is tried so in each term where it is stated, with the heads at their values.
//
// Each bound, each global row, each disjunction's "one term holds", and each row in its own term must follow so, within 1e-6
// and a few units in the last place. Nonlinear parts must be the same expression; only the hull's perspective is compared at
// five points. That no solution is lost is not checked here, and rests on the proofs of mparam.
package check

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"gdp2gms/model"
)

var inf = math.Inf(1)

// Hints tell which written rows stand for which stated ones. A row number of -1 means that bounds alone do.
type Hints struct {
	Disjunctions []Disjunction // the declared ones first
	Global       []Hint        // by global row
	Declared     [][2]Hint     // by row of all terms: its upper side and its lower one
	Steps        map[int32][]Step
}

// A Disjunction tells of heads of which the written model lets at most one hold.
type Disjunction struct {
	Heads     []model.Literal
	Selection int32 // the row that says so
	From, To  int32 // the rows that tie added variables to the heads
}

// A Hint names a written row, and the disjunction in each of whose terms it implies the stated one, or -1.
type Hint struct{ Row, Disjunction int32 }

// A Step is a row on the way from a global row to the written one. It implies the row before it in each term of a disjunction.
type Step struct {
	Row         *model.Row
	Disjunction int32
}

type checker struct {
	source, written *model.Model
	*Hints
	box        []model.Interval // as written, with the heads of the term at hand at their values
	selections []selection
	difference difference
	sum        []model.Entry      // of heads
	setOf      map[int]*model.SOS // by added variable
}

// Rows gives the first stated bound or row that does not follow, as an internal error. It reads the source's variables
// from stated, since the written model may have taken over their memory.
func Rows(source *model.Model, stated iter.Seq2[int, *model.Variable], written *model.Model, hints *Hints) *model.Diagnostic {
	c := &checker{
		source: source, written: written, Hints: hints, box: make([]model.Interval, len(written.Variables)),
		selections: make([]selection, len(hints.Disjunctions)), setOf: map[int]*model.SOS{},
	}
	c.difference.at = make([]int32, len(c.box))
	for i := len(source.SOS); i < len(written.SOS); i++ {
		for _, v := range written.SOS[i].Members {
			c.setOf[v] = &written.SOS[i]
		}
	}
	for v := range c.box {
		c.box[v] = values(&written.Variables[v])
	}
	for v, variable := range stated {
		if !within(&written.Variables[v], variable) {
			return lost("the bounds of variable", variable.Origin)
		}
	}
	for i := range source.Rows {
		if !c.global(int32(i)) {
			return lost("row", source.Rows[i].Origin)
		}
	}
	sides := hints.Declared
	for i := range source.Disjunctions {
		if fault := c.declared(int32(i), &sides); fault != nil {
			return fault
		}
	}
	return nil
}

func lost(kind string, origin model.Origin) *model.Diagnostic {
	return &model.Diagnostic{
		Pos: origin.Pos, Message: fmt.Sprintf("internal error: the reformulation would lose %s %s, so nothing is written", kind, origin),
		Remedy: "report this with the input; another --method or --scope may avoid it",
	}
}

// values encloses what a variable can take.
func values(v *model.Variable) model.Interval {
	x := model.Interval{Lo: min(v.Lower, v.Upper), Hi: max(v.Lower, v.Upper)} // bounds may cross within the tolerance
	if whole := (model.Interval{Lo: math.Ceil(x.Lo - tolerance), Hi: math.Floor(x.Hi + tolerance)}); v.Whole() && !whole.Empty() {
		x = whole
	}
	if v.Semi() {
		x = x.Join(model.Point(0))
	}
	return x
}

func within(written, stated *model.Variable) bool {
	inner, outer := values(written), values(stated)
	return written.Kind == stated.Kind && inner.Lo >= outer.Lo && inner.Hi <= outer.Hi
}

func (c *checker) row(number int32) *model.Row {
	if number < 0 {
		return nil
	}
	return &c.written.Rows[number]
}

func (c *checker) global(index int32) bool {
	stated, hint := &c.source.Rows[index], c.Global[index]
	if by := c.row(hint.Row); by != nil && by.Lower >= stated.Lower && by.Upper <= stated.Upper &&
		slices.Equal(by.Body.Linear, stated.Body.Linear) && by.Body.Nonlinear == stated.Body.Nonlinear {
		return true
	}
	if hint.Row < 0 && c.everywhere(stated, nil, -1) {
		return true
	}
	for _, step := range c.Steps[index] {
		if !c.everywhere(stated, step.Row, step.Disjunction) {
			return false
		}
		stated = step.Row
	}
	return c.everywhere(stated, c.row(hint.Row), hint.Disjunction)
}

// everywhere reports whether a stated row follows from another in each term of a disjunction.
func (c *checker) everywhere(stated, by *model.Row, disjunction int32) bool {
	var heads []model.Literal
	count := c.selection(disjunction)
	if count >= atMostOne {
		heads = c.heads(disjunction)
	}
	follows := func(sign float64) bool { return c.follows(side{stated, sign}, by, heads, count == exactlyOne) }
	return follows(1) && follows(-1)
}
