package clique

import (
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/switched"
)

// A task is a start, and the variable that the tasks after it follow. The two may be one.
type task struct{ start, end int }

// A pair holds the rules between two tasks.
type pair struct {
	tasks    [2]task
	gaps     []*switched.Gap
	failures int               // to link its placements
	mentions [][]model.Literal // for each of these and of the logic rows near them: the literals that make it tight
}

// A shop holds the tasks of a model: the variables that switched rules put both before and after others.
// Finding them needs no rigour.
type shop struct {
	*switched.Model
	pairs []*pair
	steps [2]map[int][]*switched.Gap // by direction and variable: the rules that lead away from it, but for those that order a pair
}

// readShop gives nil if there are too few tasks for a clique.
func readShop(m *switched.Model, skip func(disjunction int) bool) *shop {
	each := func(visit func(switched.Gap)) { m.EachRule(skip, func(r switched.Rule) { m.EachGap(r, visit) }) }
	ordering := false
	each(func(g switched.Gap) { ordering = ordering || m.Switched(&g) })
	if !ordering {
		return nil
	}
	var gaps []*switched.Gap
	each(func(g switched.Gap) {
		if m.Bounded(&g) {
			gaps = append(gaps, &g)
		}
	})
	byEnd, byStart := findTasks(m, gaps)
	if len(byEnd) < 3 {
		return nil
	}
	s, pairs := &shop{Model: m, steps: [2]map[int][]*switched.Gap{{}, {}}}, map[[2]task]*pair{}
	for _, g := range gaps {
		a, isEnd := byEnd[g.From]
		b, isStart := byStart[g.To]
		paired := isEnd && isStart && a != b
		if paired {
			if b.start < a.start {
				a, b = b, a
			}
			key := [2]task{a, b}
			if pairs[key] == nil {
				pairs[key] = &pair{tasks: key}
				s.pairs = append(s.pairs, pairs[key])
			}
			pairs[key].gaps = append(pairs[key].gaps, g)
		}
		if !paired || !m.Orders(g) {
			s.steps[forward][g.From], s.steps[backward][g.To] = append(s.steps[forward][g.From], g), append(s.steps[backward][g.To], g)
		}
	}
	return s
}

// findTasks gives each variable that switched rules lead away from its start: itself or one before it, to which
// such rules lead back from the same partners, or from their ends.
func findTasks(m *switched.Model, gaps []*switched.Gap) (byEnd, byStart map[int]task) {
	const few = 8
	ordered, partners := map[[2]int]bool{}, map[int][]int{}
	before, after := map[int][]int{}, map[int][]int{}
	note := func(lists map[int][]int, key, v int) {
		if list := lists[key]; len(list) < few && !slices.Contains(list, v) {
			lists[key] = append(list, v)
		}
	}
	var ends []int
	for _, g := range gaps {
		if m.Switched(g) {
			if ordered[[2]int{g.From, g.To}] = true; partners[g.From] == nil {
				ends = append(ends, g.From)
			}
			note(partners, g.From, g.To)
		}
	}
	for _, g := range gaps {
		if len(partners[g.From]) < few || !m.Orders(g) {
			note(before, g.To, g.From)
			note(after, g.From, g.To)
		}
	}
	byEnd, byStart = map[int]task{}, map[int]task{}
	for _, end := range ends {
		best, most := -1, 1
		for _, start := range append([]int{end}, before[end]...) {
			count, leadsBack := 0, func(from int) bool { return ordered[[2]int{from, start}] && from != end }
			for _, partner := range partners[end] {
				if leadsBack(partner) || start != end && slices.ContainsFunc(after[partner], leadsBack) {
					count++
				}
			}
			if _, taken := byStart[start]; count > most && !taken {
				best, most = start, count
			}
			if most >= min(len(partners[end])-1, few/2) && best >= 0 {
				break
			}
		}
		if best >= 0 {
			byEnd[end], byStart[best] = task{best, end}, task{best, end}
		}
	}
	return byEnd, byStart
}

// conditions gives the literals that a task's rules with several other tasks depend on, such as "it is on this unit".
// They are in the rules themselves, or in logic rows with the binaries that order a pair.
func (s *shop) conditions() map[placement]bool {
	partners, conditions := map[placement]*pair{}, map[placement]bool{}
	mention := func(p *pair, literals []model.Literal) {
		if slices.ContainsFunc(p.mentions, func(other []model.Literal) bool { return slices.Equal(other, literals) }) {
			return
		}
		p.mentions = append(p.mentions, literals)
		for _, literal := range literals {
			for _, t := range p.tasks {
				if at := (placement{t, literal}); partners[at] == nil {
					partners[at] = p
				} else if partners[at] != p {
					conditions[at] = true
				}
			}
		}
	}
	for _, p := range s.pairs {
		for _, g := range p.gaps[:min(len(p.gaps), mostGaps)] {
			if hoped, literals := s.Hoped(g, nil); hoped > -linear.Tolerance {
				slices.SortFunc(literals, func(a, b model.Literal) int { return a.Var - b.Var })
				mention(p, literals)
			}
		}
		if own := slices.Concat(s.lengthens(p.tasks[0]), s.lengthens(p.tasks[1])); own != nil {
			mention(p, own)
		}
	}
	logic := make([][][]model.Literal, len(s.pairs))
	for i, p := range s.pairs {
		var own []int
		for _, literal := range slices.Concat(p.mentions...) {
			shared := conditions[placement{p.tasks[0], literal}] || conditions[placement{p.tasks[1], literal}]
			if !shared && !slices.Contains(own, literal.Var) {
				own = append(own, literal.Var)
			}
		}
		logic[i] = s.logicRows(own)
	}
	for i, p := range s.pairs {
		for _, literals := range logic[i] {
			mention(p, literals)
		}
	}
	return conditions
}

// lengthens gives the literal without which a task takes no time, as when each unit has times of its own.
func (s *shop) lengthens(t task) (literals []model.Literal) {
	steps := s.steps[forward][t.start]
	for _, g := range steps[:min(len(steps), mostGaps)] {
		if g.To == t.end {
			_, literals = s.Hoped(g, literals)
		}
	}
	if len(literals) != 1 {
		return nil
	}
	return literals
}

// A pair may have several rules for each unit, of which only so many count.
const mostGaps = 256

// logicRows gives the literals that tighten each short rule of binaries with one of some variables, or with
// an alternative to them.
func (s *shop) logicRows(variables []int) (rows [][]model.Literal) {
	const longest = 6
	read := func(r switched.Rule) {
		if len(r.Entries) > longest || slices.ContainsFunc(r.Entries, func(e model.Entry) bool { return !s.Binary(e.Var) }) {
			return
		}
		var literals []model.Literal
		for _, e := range r.Entries {
			if x := s.Box[e.Var]; x.Lo < x.Hi && !slices.Contains(variables, e.Var) {
				literals = append(literals, model.Literal{Var: e.Var, Negated: r.Sign*e.Coef < 0})
			}
		}
		if len(literals) > 0 && len(rows) < mostGaps {
			rows = append(rows, literals)
		}
	}
	for k := 0; k < min(len(variables), mostGaps); k++ { //nolint:intrange // the list grows
		users := s.Users(variables[k])
		for _, rule := range users[:min(len(users), mostGaps)] {
			for _, v := range s.alternatives(rule) {
				if !slices.Contains(variables, v) {
					variables = append(variables, v)
				}
			}
			if s.EachSideOf(rule, read); rule.Kind() == deduce.DisjunctionRule {
				d := &s.Disjunctions[rule.Index()]
				for side := d.First; side < min(d.End, d.First+mostGaps); side++ {
					s.EachSideOf(deduce.SideRule.Rule(int(side)), read)
				}
			}
		}
	}
	return rows
}

// alternatives gives the variables of a small disjunction, or of a short equality of binaries.
func (s *shop) alternatives(rule deduce.Rule) (variables []int) {
	const most = 4
	switch i := rule.Index(); {
	case rule.Kind() == deduce.DisjunctionRule && len(s.Disjunctions[i].Heads) <= most:
		for _, head := range s.Disjunctions[i].Heads {
			variables = append(variables, head.Var)
		}
	case rule.Kind() == deduce.RowRule && len(s.Rows[i].Entries) <= most && s.Rows[i].Range.Lo == s.Rows[i].Range.Hi:
		for _, e := range s.Rows[i].Entries {
			if variables = append(variables, e.Var); !s.Binary(e.Var) {
				return nil
			}
		}
	}
	return variables
}
