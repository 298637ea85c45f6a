// Package algebra prints expressions and rows in the syntax of GAMS.
//
// It avoids what GAMS rejects: two operators in a row, as in x**-1 or 56*-7, and ** with a whole
// exponent, which fails for a negative base.
package algebra

import (
	"math"
	"slices"
	"strconv"

	"gdp2gms/model"
	"gdp2gms/writers/internal/stream"
)

// A Printer appends to Out.
type Printer struct {
	Out  *stream.Lines
	Name func(variable int) string
	Wrap bool // break long lines

	Function func(name string) string // spells a function's name, unless it is nil

	digits int // significant ones; zero for all
}

// RowText gives a row on one line, such as "x - w =L= 4 - 3*y". See Printer.Relation for isRight.
// A row with two different sides is given as "1 =L= x + w =L= 4". Numbers that are not whole are
// rounded to so many significant digits, unless that is zero.
func RowText(row *model.Row, digits int, name func(variable int) string, isRight func(variable int) bool) string {
	p := Printer{Out: &stream.Lines{}, Name: name, digits: digits}
	lower := row.Lower
	if lower != row.Upper && !math.IsInf(lower, 0) && !math.IsInf(row.Upper, 0) {
		p.number(lower)
		p.Out.Add(" =L= ")
		lower, isRight = math.Inf(-1), nil
	}
	p.Relation(row.Body, lower, row.Upper, isRight)
	return string(p.Out.Text)
}

// Relation prints lower <= body <= upper, where the sides are equal or one is infinite. The linear
// terms of the variables that isRight picks go to the right side, unless that would empty the left.
// A nil isRight picks none.
func (p *Printer) Relation(body model.Function, lower, upper float64, isRight func(variable int) bool) {
	first := body.Nonlinear == nil
	if !first {
		p.terms(body.Nonlinear)
	}
	const usualTerm = 32 // bytes; room for a very long row is made at once
	p.Out.Text = slices.Grow(p.Out.Text, usualTerm*len(body.Linear))
	moved := false
	for _, entry := range body.Linear {
		if isRight != nil && isRight(entry.Var) {
			moved = true
			continue
		}
		p.entry(entry.Coef, entry.Var, first)
		first = false
	}
	switch {
	case first && moved:
		p.Relation(body, lower, upper, nil)
		return
	case first:
		p.Out.Add("0")
	}

	mark := len(p.Out.Text)
	symbol, side := relation(lower, upper)
	p.Out.Add(symbol)
	if first = moved && side == 0; !first {
		p.number(side)
		p.wrapAt(mark)
	}
	if !moved {
		return
	}
	for _, entry := range body.Linear {
		if isRight(entry.Var) {
			p.entry(-entry.Coef, entry.Var, first)
			first = false
		}
	}
}

func relation(lower, upper float64) (symbol string, side float64) {
	switch {
	case lower == upper:
		return " =E= ", upper
	case !math.IsInf(upper, 1):
		return " =L= ", upper
	case !math.IsInf(lower, -1):
		return " =G= ", lower
	}
	return " =N= ", 0
}

func (p *Printer) number(x float64) {
	if p.digits > 0 && x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', p.digits, 64), 64)
	}
	p.Out.AddNumber(x)
}

func (p *Printer) wrapAt(offset int) {
	if p.Wrap {
		p.Out.WrapAt(offset)
	}
}

func (p *Printer) entry(coef float64, variable int, first bool) {
	mark := len(p.Out.Text)
	p.factor(coef, first)
	p.Out.Add(p.Name(variable))
	p.wrapAt(mark)
}

// sign prints the operator before a term, and gives the size of its coefficient.
func (p *Printer) sign(coef float64, first bool) float64 {
	switch {
	case coef < 0 && first:
		p.Out.Add("-")
	case coef < 0:
		p.Out.Add(" - ")
	case !first:
		p.Out.Add(" + ")
	}
	return math.Abs(coef)
}

func (p *Printer) factor(coef float64, first bool) {
	if size := p.sign(coef, first); size != 1 {
		p.number(size)
		p.Out.Add("*")
	}
}
