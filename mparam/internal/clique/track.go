package clique

import (
	"cmp"
	"math"
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/model"
)

// A track propagates, for a trial, that the tasks on one unit are apart.
//
//   - If one of two tasks cannot come first, or the search has decided so, it follows the other.
//   - Tasks that must lie between two times fit there. A task that would not fit among them ends after them all, or
//     starts before them all (the edge finding of Carlier and Pinson). If it can do neither, it is not on the unit.
//
// Each gap and length is shortened by the slack and the rounding errors of the sums that it is in.
type track struct {
	*unit
	gaps     []float64 // [i*n+j]: the lead of i's start over j's if i is first
	decided  []bool    // [i*n+j]: i is first
	waiting  bool
	failures float64

	list    []int
	windows []window
}

// A window is where a task may lie, seen in one direction.
type window struct {
	task             int
	from, to, length float64
	placed           bool
	soonest          float64 // the earliest end of the set's tasks from this one on
}

func newTrack(u *unit) *track {
	n := len(u.tasks)
	k := &track{unit: u, gaps: make([]float64, n*n), decided: make([]bool, n*n)}
	for at := range k.gaps {
		if at/n != at%n {
			k.gaps[at] = u.gap(at/n, at%n)
		}
	}
	return k
}

func holds(s *deduce.State, literal model.Literal) bool {
	return literal == always || !s.Possible(literal.Not())
}

// placed lists the tasks that are surely on the unit, in memory that the next call reuses.
func (k *track) placed(s *deduce.State) []int {
	k.list = k.list[:0]
	for i, literal := range k.literals {
		if holds(s, literal) {
			k.list = append(k.list, i)
		}
	}
	return k.list
}

// narrow reports whether a point may be left.
func (k *track) narrow(s *deduce.State) bool {
	size := 0.0
	for i, t := range k.tasks {
		if x := s.Box[t.start]; x.Bounded() {
			size = max(size, -x.Lo, x.Hi, math.Abs(k.extents[i].reach[forward]), math.Abs(k.extents[i].reach[backward]))
		} else {
			return true
		}
	}
	margin := s.Slack + float64(1e-13*size)
	return k.order(s, margin) && k.fit(s, forward, margin) && k.fit(s, backward, margin)
}

func (k *track) order(s *deduce.State, margin float64) bool {
	placed, n := k.placed(s), len(k.tasks)
	s.Work += 2*n + len(placed)*len(placed)
	for _, i := range placed {
		for _, j := range placed {
			first, second := k.tasks[i].start, k.tasks[j].start
			a, b := s.Box[first], s.Box[second]
			if i == j || !k.decided[i*n+j] && b.Lo+k.gaps[j*n+i]-margin <= a.Hi {
				continue
			}
			gap := k.gaps[i*n+j] - margin
			if !s.Narrow(second, model.Interval{Lo: a.Lo + gap, Hi: inf}) || !s.Narrow(first, model.Interval{Lo: -inf, Hi: b.Hi - gap}) {
				return false
			}
		}
	}
	return true
}

// fit takes for each latest end the set of the placed tasks that must end by then.
func (k *track) fit(s *deduce.State, d direction, margin float64) bool {
	all := k.windows[:0]
	for i, literal := range k.literals {
		if e := k.extents[i]; e.length > margin && (literal == always || s.Possible(literal)) {
			x := s.Box[k.tasks[i].start].Scale(d.sign())
			placed := holds(s, literal)
			all = append(all, window{task: i, from: x.Lo - e.reach[d], to: x.Hi + e.reach[1-d], length: e.length - margin, placed: placed})
		}
	}
	slices.SortFunc(all, func(a, b window) int { return cmp.Or(cmp.Compare(a.from, b.from), a.task-b.task) })
	k.windows = all
	for _, last := range all {
		if !last.placed {
			continue
		}
		s.Work += 2 * len(all)
		load, end := 0.0, -inf
		for i := len(all) - 1; i >= 0; i-- {
			if w := &all[i]; w.placed && w.to <= last.to {
				load += w.length
				end = max(end, w.from+load)
			}
			all[i].soonest = end
		}
		if end > last.to {
			return false
		}
		fullest := -inf // the earliest end of the set's tasks from an earlier one on
		for _, w := range all {
			after := -inf
			switch {
			case w.placed && w.to <= last.to:
				fullest, load = max(fullest, w.from+load), load-w.length
			case fullest+w.length > last.to:
				after = end
			case w.from+load+w.length > last.to:
				after = w.soonest
			}
			if after > -inf && !k.push(s, d, w, after, last.to) {
				return false
			}
		}
	}
	return true
}

// push has a task that does not fit among a set start after it.
func (k *track) push(s *deduce.State, d direction, w window, after, latest float64) bool {
	switch {
	case w.placed:
		return s.Narrow(k.tasks[w.task].start, model.Interval{Lo: after + k.extents[w.task].reach[d], Hi: inf}.Scale(d.sign()))
	case w.to <= latest || after+w.length > w.to:
		return s.Assume(k.literals[w.task].Not())
	}
	return true
}
