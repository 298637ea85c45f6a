package ledger

import (
	"math"
	"slices"

	"gdp2gms/internal/bigm"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/translate/internal/reform/aside"
	"gdp2gms/translate/internal/reform/find"
)

// An M of this size or more is large.
const largeM = 999

// limits tells which ends of the variables the linear rows limit, with no regard to where. The end 2v is the upper one of
// variable v, and 2v+1 its lower one. A large round bound counts as none, and a row with a large M as no row.
type limits struct{ byRows, withObjective []bool }

// noteLarge lists the function of a row with a large M, if it is linear and grows past the bounds. It gives its ends.
func (b *Book) noteLarge(f model.Function) []int32 {
	open := func(e model.Entry) bool { return !bounded(&b.gdp.Variables[e.Var], endOf(e, 1)) }
	if f.Nonlinear != nil || !slices.ContainsFunc(f.Linear, open) {
		return nil
	}
	if b.large == nil {
		b.large = make([]int32, 0, 2*len(b.gdp.Disjunctions))
	}
	from := len(b.large) + 1
	b.large = append(b.large, int32(len(f.Linear)))
	for _, e := range f.Linear {
		b.large = append(b.large, int32(endOf(e, 1)))
	}
	return b.large[from:]
}

// countLoose counts the listed functions that grow as far as large Ms let them, unless the objective is limited.
// It comes last, when the disjunctions have left room for its lists.
func (b *Book) countLoose() {
	if b.large == nil {
		return
	}
	limits := findLimits(b.gdp.Model, b.gdp.Given)
	for list := b.large; len(list) > 0; list = list[1+list[0]:] {
		if limits.onlyWithObjective(list[1 : 1+list[0]]) {
			b.ledger.Totals.LooseRows++
		}
	}
	b.concerns.huge.loose = limits.onlyWithObjective(b.concerns.huge.ends)
}

func (l *limits) onlyWithObjective(ends []int32) bool {
	all := func(limited []bool) bool {
		return limited != nil && !slices.ContainsFunc(ends, func(end int32) bool { return !limited[end] })
	}
	return !all(l.byRows) && all(l.withObjective)
}

// endOf gives the end at which an entry, times a sign, is greatest.
func endOf(e model.Entry, sign float64) int {
	if sign*e.Coef > 0 {
		return 2 * e.Var
	}
	return 2*e.Var + 1
}

func bounded(v *model.Variable, end int) bool {
	bound := [2]float64{v.Upper, -v.Lower}[end%2]
	return bound < 1e4 || bound < inf && !bigm.LooksRound(bound)
}

// A ceiling is a row's side: a sum that has an upper limit. It limits each summand once all the others have lower limits.
type ceiling struct {
	side int32 // 2i for the upper side of row i and 2i+1 for its lower one, where the objective follows the rows
	open int32 // summands with no lower limit
}

// A spread passes limits on from row to row, in time that is linear in the nonzeros.
type spread struct {
	model    *model.Model
	ceilings []ceiling
	limited  []bool
	waiting  []int32 // by end: 1 + the first of its waits, or zero
	waits    []wait
	reached  []int32
}

// A wait is a ceiling in which an end is open, and 1 + the end's next wait.
type wait struct{ ceiling, next int32 }

// findLimits gives nothing for a nonlinear model, in which no cutoff is looked for.
func findLimits(m *model.Model, given *aside.Variables) *limits {
	if m.Objective.Sense == model.Satisfy || m.Objective.Body.Nonlinear != nil ||
		slices.ContainsFunc(m.Rows, func(row model.Row) bool { return row.Body.Nonlinear != nil }) {
		return &limits{}
	}
	s := &spread{model: m, limited: make([]bool, 2*len(m.Variables)), waiting: make([]int32, 2*len(m.Variables))}
	open := make([]bool, len(m.Variables))
	for i, v := range given.All() {
		s.limited[2*i], s.limited[2*i+1], open[i] = bounded(v, 2*i), bounded(v, 2*i+1), isOpen(v)
	}
	isLargeM := func(e model.Entry) bool { return math.Abs(e.Coef) >= largeM && open[e.Var] }
	eachCeiling := func(visit func(side int)) {
		for i := range m.Rows {
			row := &m.Rows[i]
			if row.Lower != row.Upper && linear.Coefficient(row.Body.Linear, find.ObjectiveVariable(m)) == 0 &&
				slices.ContainsFunc(row.Body.Linear, isLargeM) {
				continue
			}
			if row.Upper < inf {
				visit(2 * i)
			}
			if row.Lower > -inf {
				visit(2*i + 1)
			}
		}
	}
	ceilings, waits := 1, len(m.Objective.Body.Linear)
	eachCeiling(func(side int) {
		ceilings++
		sum, sign := s.sum(int32(side))
		for _, e := range sum {
			if !s.limited[endOf(e, -sign)] {
				waits++
			}
		}
	})
	s.ceilings, s.waits = make([]ceiling, 0, ceilings), make([]wait, 0, waits)
	eachCeiling(s.add)
	byRows := slices.Clone(s.limited)
	s.add(2*len(m.Rows) + map[model.Sense]int{model.Maximize: 1}[m.Objective.Sense])
	return &limits{byRows, s.limited}
}

func (s *spread) sum(side int32) (entries []model.Entry, sign float64) {
	if sign = float64(1 - 2*(side%2)); int(side/2) == len(s.model.Rows) {
		return s.model.Objective.Body.Linear, sign
	}
	return s.model.Rows[side/2].Body.Linear, sign
}

func (s *spread) add(side int) {
	c := ceiling{side: int32(side)}
	sum, sign := s.sum(c.side)
	for _, e := range sum {
		if end := endOf(e, -sign); !s.limited[end] {
			s.waits = append(s.waits, wait{int32(len(s.ceilings)), s.waiting[end]})
			c.open, s.waiting[end] = c.open+1, int32(len(s.waits))
		}
	}
	s.ceilings = append(s.ceilings, c)
	for s.use(&c); len(s.reached) > 0; {
		end := s.reached[len(s.reached)-1]
		s.reached, s.limited[end] = s.reached[:len(s.reached)-1], true
		for ; s.waiting[end] != 0; s.waiting[end] = s.waits[s.waiting[end]-1].next {
			waiting := &s.ceilings[s.waits[s.waiting[end]-1].ceiling]
			waiting.open--
			s.use(waiting)
		}
	}
}

func (s *spread) use(c *ceiling) {
	if c.open > 1 {
		return
	}
	sum, sign := s.sum(c.side)
	s.reached = slices.Grow(s.reached, len(sum))
	for _, e := range sum {
		if end := endOf(e, sign); !s.limited[end] && (c.open == 0 || !s.limited[endOf(e, -sign)]) {
			s.reached = append(s.reached, int32(end))
		}
	}
}
