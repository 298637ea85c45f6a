// Package clique finds sets of items of which every two must be apart, and gives cuts over them.
//
// A disjunction whose terms state t_i + d_ij <= t_j or t_j + d_ji <= t_i links two items. In a clique of
// links the items are intervals that do not overlap, as on one machine. With a second coordinate they are
// boxes, and those that overlap along one coordinate share the room across it. Either way the clique is a
// resource: at any point the items there weigh at most its capacity. Every cut follows from that alone,
// but for those on the distances between items.
//
// Rows may be scaled, and terms may hold other rows. Further variables in a row, such as a duration, count at their
// bounds. A global row that orders two items links them too, and so does one that wants at least one of a few switched
// rows to hold. A term that orders nothing links nothing, and neither do two binaries that encode four terms.
//
// Each item gets a length and an offset from its variable, so times may be starts, ends or centres, and of its setup times
// the least counts. Its earliest start is by the longest path of global rows from the bounds. Its tail is the
// like distance to a deadline, or to a variable that follows the items, such as a makespan.
//
// Each kind of cut has a file that opens with its row: span, subset, position, lateness and distance. None needs an M.
// Where items are apart only under a condition, tasks.go and units.go find the cliques, and load.go, wait.go and
// deadline.go give their rows.
// Finding cliques and choosing cuts needs no rigour. Lengths, weights, earliest starts and the rows are rounded outward.
package clique

import (
	"math"
	"slices"

	"gdp2gms/model"
)

var inf = math.Inf(1)

// A Problem is what cliques are read from. All that it states must hold at every feasible point.
type Problem struct {
	Bounds       []model.Interval               // by variable
	Binary       []bool                         // by variable
	Rows         []model.Row                    // the global ones
	Disjunctions func(visit func(*Disjunction)) // only Heads must outlive a visit
	Count        int                            // of the disjunctions with an index
	Nonlinear    bool                           // some row or the objective is
	Budget       int                            // work for choosing among the cuts
}

// MostTerms is the size of the widest disjunction that can link two items.
const MostTerms = 32

// Terms is a set of a disjunction's terms, with one bit for each.
type Terms uint32

// A Disjunction makes one of its kept terms hold.
type Disjunction struct {
	Index     int             // or -1
	Heads     []model.Literal // a last term may have none, and holds when no head does
	Inclusive bool            // several heads may hold
	Kept      Terms
	Rows      []TermRow
	Nonlinear bool // it has further rows
}

// A TermRow states Linear <= Upper in some terms. With none it still tells which variables belong together.
type TermRow struct {
	Linear []model.Entry
	Upper  float64
	Terms  Terms
}

func findResources(problem *Problem) (resources []*resource) {
	order := &precedences{problem: problem}
	lines, boxes := readLinks(problem, order)
	for _, c := range lines.cliques(order, nil) {
		resources = append(resources, c.machine(order)...)
	}
	for _, r := range resources {
		taken := func(u int32) bool {
			return len(lines.neighbours[u]) > 0 || slices.ContainsFunc(r.views[backward], func(v *view) bool { return v.anchor == u })
		}
		if views := r.views[forward]; len(views) > 0 && views[0].anchor == origin {
			views[0].dues = views[0].findDues(order, taken)
		}
	}
	for _, c := range boxes.cliques(order, lines) {
		resources = append(resources, c.strips(order)...)
	}
	return resources
}
