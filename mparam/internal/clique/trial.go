package clique

import (
	"math"
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
)

// A trial searches a shop under a deadline on sign * z. It places each task, then orders the tasks of a unit that overlap
// at their earliest starts, and propagates. Each point that meets the deadline is in the box of one of its leaves, also if
// it misses rows by the tolerance. A leaf need not hold a point, since other binaries stay open.
type trial struct {
	*shop
	z      int
	sign   float64
	tracks []*track
	mark   int     // of the state before,
	slack  float64 // and its slack

	deadline float64       // each leaf lowers it to just under its own least value
	anyLeaf  bool          // the first leaf ends the search
	awake    []deduce.Rule // those that run although they order two tasks
	limit    int           // on the state's work

	lengths  map[int]float64        // by binary that places tasks: the longest
	taken    map[model.Literal]bool // the placements of the last leaf
	watchers []*watchers            // by variable
	ordering map[deduce.Rule]bool
}

// watchers are what must run when a variable narrows.
type watchers struct {
	rules  []deduce.Rule
	tracks []*track
}

// newTrial takes over the shop's state until its end. It gives nil if there are no placements, or so many that no search would end.
func newTrial(s *shop, units []*unit, z int, sign float64) *trial {
	if units = affordable(units); len(units) == 0 {
		return nil
	}
	t := &trial{shop: s, z: z, sign: sign, mark: s.Mark(), slack: s.Slack, watchers: make([]*watchers, s.Variables)}
	t.lengths, t.taken, t.ordering = map[int]float64{}, map[model.Literal]bool{}, map[deduce.Rule]bool{}
	for _, p := range s.pairs {
		for _, g := range p.gaps {
			t.ordering[g.Of] = s.Orders(g)
		}
	}
	for _, u := range units {
		k := newTrack(u)
		t.tracks = append(t.tracks, k)
		for i, literal := range u.literals {
			if t.watch(u.tasks[i].start, k); literal != always {
				t.watch(literal.Var, k)
				t.lengths[literal.Var] = max(t.lengths[literal.Var], u.extents[i].length)
			}
		}
	}
	s.Slack, s.Wakes = linear.Tolerance, t.wake
	return t
}

// affordable gives the units if their placements are few. Binaries that order tasks can pass for the conditions of
// many small units, so it tries without those too.
func affordable(units []*unit) []*unit {
	const mostPlacements = 120
	for range 2 {
		placements, largest := 0, 0
		for _, u := range units {
			placements, largest = placements+len(u.tasks), max(largest, len(u.tasks))
		}
		if placements <= mostPlacements {
			return units
		}
		units = slices.DeleteFunc(units, func(u *unit) bool { return len(u.tasks) <= max(3, largest/2) })
	}
	return nil
}

func (t *trial) end() {
	t.Undo(t.mark)
	t.Slack, t.Wakes = t.slack, nil
}

// value gives the least that sign * z can be in the box.
func (t *trial) value() float64 { return t.Box[t.z].Scale(t.sign).Lo }

func (t *trial) places(binary int) bool {
	_, found := t.lengths[binary]
	return found
}

func (t *trial) watch(v int, k *track) {
	w := t.watchersOf(v)
	w.tracks = append(w.tracks, k)
}

// watchersOf leaves out the rules that order two tasks. The tracks do their work, and much faster.
func (t *trial) watchersOf(v int) *watchers {
	if t.watchers[v] == nil {
		rules := slices.DeleteFunc(slices.Clone(t.Users(v)), func(rule deduce.Rule) bool { return t.ordering[rule] })
		t.watchers[v] = &watchers{rules: rules}
	}
	return t.watchers[v]
}

func (t *trial) wake(column int, before model.Interval) bool {
	if column < t.Variables && deduce.Significant(before, t.Box[column]) {
		w := t.watchersOf(column)
		for _, rule := range w.rules {
			t.Enqueue(rule)
		}
		for _, k := range w.tracks {
			k.waiting = true
		}
		t.Work += 4 + len(w.rules)
	}
	return true
}

// branch searches the part of the box where a literal holds.
func (t *trial) branch(literal model.Literal) (ended bool) {
	defer t.Undo(t.Mark())
	return literal != always && !t.Assume(literal) || t.search()
}

// search reports whether it saw all leaves of the box.
func (t *trial) search() (ended bool) {
	if t.Work > t.limit {
		return false
	}
	if !t.settle() {
		return true
	}
	if literal, open := t.nextPlacement(); open {
		if !t.taken[literal] {
			literal = literal.Not()
		}
		return t.branch(literal) && t.branch(literal.Not())
	}
	if k, i, j := t.nextOverlap(); k != nil {
		return t.order(k, i, j) && t.order(k, j, i)
	}
	for _, k := range t.tracks {
		for _, literal := range k.literals {
			t.taken[literal] = literal != always && t.Possible(literal)
		}
	}
	t.deadline = t.value() - float64(1e-11*max(1, math.Abs(t.value()))) - float64(10*t.Slack) // past leaves that are as good
	return !t.anyLeaf
}

// order searches the part of the box where one task of a track comes before another.
func (t *trial) order(k *track, first, second int) (ended bool) {
	decided := &k.decided[first*len(k.tasks)+second]
	defer func() { *decided = false }()
	*decided, k.waiting = true, true
	return t.branch(always)
}

// settle propagates the deadline and all decisions, and reports whether a point may be left.
func (t *trial) settle() bool {
	possible := t.Narrow(t.z, model.Interval{Lo: -inf, Hi: t.deadline}.Scale(t.sign))
	for again := true; again && possible && t.Work <= t.limit; {
		for _, rule := range t.awake {
			t.Enqueue(rule)
		}
		t.Allow(t.limit - t.Work)
		again, possible = false, t.Propagate()
		for _, k := range t.tracks {
			if k.waiting && possible {
				k.waiting, again = false, true
				if possible = k.narrow(t.State); !possible {
					k.failures++
				}
			}
		}
	}
	return possible
}

// nextPlacement gives the open literal of a long task on a unit that has often been too full.
func (t *trial) nextPlacement() (literal model.Literal, open bool) {
	most := -1.0
	for _, k := range t.tracks {
		for _, on := range k.literals {
			if on == always || t.Box[on.Var].Lo == t.Box[on.Var].Hi {
				continue
			}
			length := t.lengths[on.Var]
			if score := length * length * (1 + k.failures); score > most {
				literal, most = on, score
			}
		}
		t.Work += 2 * len(k.literals)
	}
	return literal, most >= 0
}

// nextOverlap gives two overlapping tasks with little room to be apart, first the one that has more room to go first.
func (t *trial) nextOverlap() (at *track, first, second int) {
	least := inf
	for _, k := range t.tracks {
		placed, n := k.placed(t.State), len(k.tasks)
		for count, i := range placed {
			for _, j := range placed[:count] {
				a, b, ahead, behind := t.Box[k.tasks[i].start], t.Box[k.tasks[j].start], k.gaps[i*n+j], k.gaps[j*n+i]
				if a.Lo+ahead <= b.Lo || b.Lo+behind <= a.Lo || k.decided[i*n+j] || k.decided[j*n+i] {
					continue
				}
				rooms := [2]float64{b.Hi - a.Lo - ahead, a.Hi - b.Lo - behind}
				if score := (max(rooms[0], rooms[1]) + float64(0.01*min(ahead, behind))) / (1 + k.failures); score < least || at == nil {
					if at, first, second, least = k, i, j, score; rooms[1] > rooms[0] {
						first, second = j, i
					}
				}
			}
		}
		t.Work += n + len(placed)*len(placed)
	}
	return at, first, second
}
