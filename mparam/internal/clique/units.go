package clique

import (
	"cmp"
	"maps"
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/pool"
)

// Two tasks may have to be apart only under a condition, such as "both are on this unit". A placement is a task with a
// literal. Two placements are linked if, with both literals assumed, each branch of a small search over the other binaries
// ends at a rule that keeps the tasks apart, or at no point. So it does not matter how the source states that: with three
// binaries in each row, with order binaries that logic rows switch on, or with a third term for "on different units".
// A unit is a clique of placements. Those of its placements whose literals hold are a machine.

// A placement is a task under a condition.
type placement struct {
	task
	literal model.Literal
}

var always = model.Literal{Var: -1}

// A narrowing is what a literal implies of one variable.
type narrowing struct {
	variable int
	to       model.Interval
}

// A planner links a shop's placements. In its graph, placement i is the vertex first + i.
type planner struct {
	*shop
	graph
	first      int32
	placements []placement
	vertices   map[placement]int32
	implied    map[model.Literal][]narrowing
	distances  map[placement][2]map[int]float64
	tried      map[[2]placement]bool
	literals   []model.Literal
	limit      int // on the state's work
}

// findUnits gives the units that have a condition, or else all.
func findUnits(s *shop, budget int, all bool) (units []*unit, banks []*bank) {
	conditions := s.conditions()
	if len(conditions) == 0 && !all {
		return nil, nil
	}
	w := &planner{shop: s, first: int32(len(s.Box)), limit: s.Work + budget, vertices: map[placement]int32{}}
	w.implied, w.distances, w.tried = map[model.Literal][]narrowing{}, map[placement][2]map[int]float64{}, map[[2]placement]bool{}
	for _, p := range s.pairs {
		for _, literals := range p.mentions {
			for _, a := range placementsOf(p.tasks[0], literals, conditions) {
				for _, b := range placementsOf(p.tasks[1], literals, conditions) {
					if a.literal != always || b.literal != always {
						w.try(p, a, b)
					}
				}
			}
		}
	}
	for _, p := range s.pairs {
		if a, b := (placement{p.tasks[0], always}), (placement{p.tasks[1], always}); all || w.vertices[a] > 0 && w.vertices[b] > 0 {
			w.try(p, a, b)
		}
	}
	w.linkSuccessors()
	for _, c := range w.cliques(&precedences{built: true}, nil) {
		if u := w.unit(c); u != nil {
			units = append(units, u)
		}
	}
	return units, w.banksOf(units)
}

func placementsOf(t task, literals []model.Literal, conditions map[placement]bool) (placements []placement) {
	for _, literal := range literals {
		if conditions[placement{t, literal}] {
			placements = append(placements, placement{t, literal})
		}
	}
	if placements == nil {
		return []placement{{t, always}}
	}
	return placements
}

// assume narrows the box to what some literals imply, and reports whether a point may be left. It propagates each only once.
func (w *planner) assume(literals ...model.Literal) bool {
	const propagation, mostNarrowings = 20_000, 64
	for _, literal := range literals {
		if _, known := w.implied[literal]; known || literal == always {
			continue
		}
		mark := w.Mark()
		w.Allow(propagation)
		for _, rule := range w.Users(literal.Var) {
			if rule.Kind() == deduce.DisjunctionRule { // first, or the literal's many rows would take all the work
				w.Enqueue(rule)
			}
		}
		var implied []narrowing
		if w.Assume(literal) && w.Propagate() {
			for _, change := range w.Since(mark) {
				if change.Column < w.Variables && len(implied) < mostNarrowings {
					implied = append(implied, narrowing{change.Column, w.Box[change.Column]})
				}
			}
		}
		w.Undo(mark)
		w.implied[literal] = implied
	}
	w.Allow(0)
	for _, literal := range literals {
		if literal != always && !w.Assume(literal) {
			return false
		}
		for _, n := range w.implied[literal] {
			w.Narrow(n.variable, n.to) // bounds that cross are passed over, as they may within the tolerance
		}
		w.Work += 2 * len(w.implied[literal])
	}
	return true
}

// distancesOf bounds from below, where a placement's literal holds, how far some variables lie after its start and before it.
func (w *planner) distancesOf(at placement) [2]map[int]float64 {
	const mostSteps, leastGain = 400, 1e-4 // see precedences.extend
	if known, found := w.distances[at]; found {
		return known
	}
	defer w.Undo(w.Mark())
	w.assume(at.literal)
	distances := [2]map[int]float64{{at.start: 0}, {at.start: 0}}
	for d, distance := range distances {
		least, steps := -inf, 0
		for queue := []int{at.start}; len(queue) > 0 && steps < mostSteps; queue = queue[1:] {
			v, leaving := queue[0], w.steps[d][queue[0]]
			least = max(least, linear.AddDown(distance[v], w.Box[v].Scale(-direction(d).sign()).Lo))
			for _, g := range leaving[:min(len(leaving), mostSteps)] {
				next, gap := g.From+g.To-v, w.Sure(g)
				if steps++; gap < 0 && w.Switched(g) || !(gap > -farthest && gap < farthest) {
					continue
				}
				if known, found := distance[next]; !found || distance[v]+gap > known+leastGain && next != at.start {
					distance[next], queue = linear.AddDown(distance[v], gap), append(queue, next)
				}
			}
		}
		if least > -farthest {
			distance[origin] = least
		}
	}
	w.distances[at] = distances
	return distances
}

// try links two placements if it can prove them apart. One pair must not take all the budget.
func (w *planner) try(p *pair, a, b placement) {
	if w.tried[[2]placement{a, b}] || w.Work > w.limit || p.failures > 8+len(p.gaps)*len(p.gaps) {
		return
	}
	w.tried[[2]placement{a, b}] = true
	search := apart{planner: w, pair: p, gaps: [2]float64{inf, inf}, branches: 40}
	for k, at := range [...]placement{a, b} {
		length, found := w.distancesOf(at)[forward][at.end]
		if search.lengths[k] = length; !found {
			return
		}
	}
	mark, slack := w.Mark(), w.Slack
	possible := w.assume(a.literal, b.literal)
	w.Slack = linear.Tolerance
	if possible && search.prove() {
		w.link(a, b, search.gaps)
	} else {
		p.failures++
	}
	w.Undo(mark)
	w.Slack = slack
}

func (w *planner) link(a, b placement, gaps [2]float64) {
	var ends [2]int32
	for k, at := range [...]placement{a, b} {
		if w.vertices[at] == 0 {
			w.vertices[at], w.placements = w.first+int32(len(w.placements)), append(w.placements, at)
		}
		ends[k] = w.vertices[at]
	}
	w.links = append(w.links, link{along: &axis{ends: ends, gaps: gaps}})
}

// apart searches for the least leads of a pair's starts over each other.
type apart struct {
	*planner
	pair     *pair
	lengths  [2]float64 // from each start to its end
	gaps     [2]float64 // so far: if that task is first
	branches int        // left
}

// prove reports whether one of the pair's rules is on at each point of the box. It branches on the rule with the widest gap.
func (s *apart) prove() bool {
	var branch model.Literal
	widest, on, onSide := 0.0, 0.0, -1
	for _, g := range s.pair.gaps[:min(len(s.pair.gaps), mostGaps)] {
		side := 0
		if g.From != s.pair.tasks[0].end || g.To != s.pair.tasks[1].start {
			side = 1
		}
		var hoped float64
		if hoped, s.literals = s.Hoped(g, s.literals[:0]); hoped+s.lengths[side] <= 0 {
			continue
		}
		if sure := linear.AddDown(s.Sure(g), s.lengths[side]); sure > on && 2*sure >= hoped+s.lengths[side] {
			on, onSide = sure, side
		} else if len(s.literals) > 0 && hoped+s.lengths[side] > widest {
			widest, branch = hoped+s.lengths[side], s.literals[0]
		}
	}
	if onSide >= 0 {
		s.gaps[onSide] = min(s.gaps[onSide], on)
		return true
	}
	if s.branches--; widest == 0 || s.branches < 0 {
		return false
	}
	for _, literal := range [...]model.Literal{branch.Not(), branch} {
		mark := s.Mark()
		s.Allow(200 + 60*min(len(s.pair.gaps), mostGaps))
		proved := !s.Assume(literal) || !s.Propagate() || s.prove()
		if s.Undo(mark); !proved {
			return false
		}
	}
	return true
}

// linkSuccessors links two placements that are both linked to a third, if one follows the other anyway, as a job's steps do.
func (w *planner) linkSuccessors() {
	const fewNeighbours = 8
	w.index()
	byStart := map[int][]placement{}
	for _, at := range w.placements {
		byStart[at.start] = append(byStart[at.start], at)
	}
	for _, a := range w.placements {
		own, later := w.neighbours[w.vertices[a]], w.distancesOf(a)[forward]
		few := own[:min(len(own), fewNeighbours)]
		for _, start := range slices.Sorted(maps.Keys(later)) {
			for _, b := range byStart[start] {
				others := w.neighbours[w.vertices[b]]
				shares := func(n neighbour) bool { return len(linksTo(others, n.vertex)) > 0 }
				if later[start] > 0 && len(linksTo(own, w.vertices[b])) == 0 && slices.ContainsFunc(few, shares) {
					w.link(a, b, [2]float64{later[start], inf})
				}
			}
		}
	}
}

// unit gives a clique's resource with its views, or nil if a literal cannot be written.
func (w *planner) unit(c *clique) *unit {
	u := &unit{resource: &resource{clique: c, extents: c.extentsAlong(), subject: &pool.Subject{Family: "unit"}}}
	for _, vertex := range c.items {
		at := w.placements[vertex-w.first]
		u.literals, u.subject.Items = append(u.literals, at.literal), append(u.subject.Items, at.start)
		if u.tasks = append(u.tasks, at.task); at.literal != always && at.literal.Var < w.Own {
			u.subject.Items = append(u.subject.Items, at.literal.Var)
		} else if at.literal != always {
			return nil
		}
	}
	slices.Sort(u.subject.Items)
	u.subject.Items = slices.Compact(u.subject.Items)
	for _, d := range [...]direction{forward, backward} {
		u.views[d] = u.viewsOf(d, w.anchorsOf(c, d))
	}
	for _, from := range u.views[forward] {
		for _, to := range u.views[backward] {
			if from.anchor != to.anchor || from.anchor == origin {
				u.frames = append(u.frames, frame{from, to, w.leastSpan(u.tasks, int(from.anchor), int(to.anchor))})
			}
		}
	}
	return u
}

// anchorsOf gives the origin, and then the variables that a clique's placements keep a distance from.
func (w *planner) anchorsOf(c *clique, d direction) []anchor {
	distances := map[int]map[int32]float64{}
	for _, vertex := range c.items {
		for v, distance := range w.distancesOf(w.placements[vertex-w.first])[1-d] {
			if distances[v] == nil {
				distances[v] = map[int32]float64{}
			}
			distances[v][vertex] = distance
		}
	}
	var anchors []anchor
	for v, distance := range distances {
		if len(distance) > 2 {
			anchors = append(anchors, anchor{int32(v), distance})
		}
	}
	slices.SortFunc(anchors, func(a, b anchor) int { return cmp.Compare(a.variable, b.variable) })
	return anchors
}

// leastSpan bounds the distance between two anchors from below, wherever the tasks are placed.
func (w *planner) leastSpan(tasks []task, from, to int) float64 {
	ends := [...]model.Interval{{}, {}}
	for k, v := range [...]int{from, to} {
		if v != origin {
			ends[k] = w.Box[v]
		}
	}
	least := ends[1].Sub(ends[0]).Lo
	for _, t := range tasks {
		distances := w.distancesOf(placement{t, always})
		earliest, hasEarliest := distances[backward][from]
		if tail, hasTail := distances[forward][to]; hasEarliest && hasTail {
			least = max(least, linear.AddDown(earliest, tail))
		}
	}
	return least
}
