package mparam

import (
	"math"
	"sort"

	"gdp2gms/internal/deduce"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/search"
)

// A query is a side whose constants are asked for.
type query struct {
	entries []model.Entry
	side    *Side
	rules   []deduce.Rule
	lifted  *deduce.Side // nil unless its nodes have a guard
}

func (p *Prover) ownQueries(d int, buffer []query) []query {
	buffer = buffer[:0]
	for k := range p.problem.Disjunctions[d].Sides {
		if side := &p.problem.Disjunctions[d].Sides[k]; !side.Given {
			lifted := p.lifted(d, k)
			q := query{entries: lifted.Entries, side: side}
			if lifted.Guard != 0 {
				q.lifted = lifted
			}
			buffer = append(buffer, q)
		}
	}
	return buffer
}

// A worker visits terms. What it finds for one never depends on other stretches of terms that it visited before.
type worker struct {
	*request
	state  *deduce.State
	region *search.Region
	ready  bool // the state is prepared for the sweep
	sweep  *sweep
	gains  int
	spent  int
	idle   int // in this stretch of terms: the constants since a region last did better than propagation

	buffer    []query
	tasks     []task
	focusSize int
	few       []deduce.Rule
	below     deduce.Closure
}

// A task is one constant of the term being visited.
type task struct {
	*query
	answer    search.Answer
	undefined bool
	settled   bool
}

// begin leaves the state for later: it is as large as the model, and closed forms need none.
func (w *worker) begin(r *request, sw *sweep) {
	w.request, w.sweep, w.gains, w.spent, w.ready = r, sw, 0, 0, false
}

// prepare gives the state what the sweep's scope may use.
func (w *worker) prepare() {
	if w.state == nil {
		w.state = deduce.NewState(w.system)
		w.region = search.NewRegion(w.state)
	}
	w.ready, w.state.Slack = true, 0
	w.state.Unfocus()
	if w.sweep.scope >= Model {
		copy(w.state.Box, w.root.Box)
		w.state.Slack = w.root.Slack
	} else {
		w.state.Restart()
	}
}

// visitAll visits a run of terms, counted over all disjunctions.
func (w *worker) visitAll(from, to int) {
	for d := sort.SearchInts(w.firstTerm, from+1) - 1; w.firstTerm[d] < to; d++ {
		w.buffer, w.focusSize = w.queries(d, w.buffer), 0
		pairs := w.sweep.scope == Term && w.hasPairs(d)
		for j := max(from-w.firstTerm[d], 0); j < min(to, w.firstTerm[d+1])-w.firstTerm[d]; j++ {
			if w.problem.Disjunctions[d].Fates[j] == Kept && (!pairs || !w.visitPairs(d, j)) {
				w.visit(d, j)
			}
		}
	}
}

// visit proves a term's constants. The term is empty only if it stays so with all rows loosened by
// the tolerance; if it survives only so, the loosened region gives its constants.
func (w *worker) visit(d, j int) {
	if !w.listTasks(j) {
		return
	}
	if !w.ready {
		w.prepare()
	}
	s, slack := w.state, w.state.Slack
	possible := w.solve(d, j)
	if s.Undo(0); !possible && slack == 0 {
		s.Slack = linear.Tolerance
		w.listTasks(j)
		possible = w.solve(d, j)
		s.Undo(0)
		s.Slack = slack
	} else if slack == 0 {
		w.tolerate(d, j)
	}
	if !possible {
		w.gains++
		if w.problem.Disjunctions[d].Fates[j] = EmptyByModel; w.sweep.scope < Model {
			w.problem.Disjunctions[d].Fates[j] = EmptyByItself
		}
		return
	}
	for i := range w.tasks {
		w.record(&w.tasks[i], j)
	}
}

// tolerate proves again, with loosened rows, each bound that branching gave on a region that
// may be in pieces. A far greater one shows a piece that solvers accept, and is taken instead.
func (w *worker) tolerate(d, j int) {
	const jump, ordinary = 1e-4, 100 // past an ordinary size, a jump is still far beyond what solvers let a row give
	strict := w.tasks
	defer func() { w.tasks, w.state.Slack = strict, 0 }()
	w.tasks = nil
	for _, t := range strict {
		if t.answer.Brittle {
			w.tasks = append(w.tasks, task{query: t.query, answer: search.Answer{Bound: t.side.Upper[j], Attained: -inf}})
		}
	}
	if len(w.tasks) == 0 {
		return
	}
	w.state.Slack = linear.Tolerance
	w.solve(d, j)
	w.state.Undo(0)
	for i, loose := 0, w.tasks; len(loose) > 0; i++ {
		if t := &strict[i]; t.answer.Brittle {
			if loose[0].answer.Bound-t.answer.Bound > jump*min(max(1, math.Abs(t.answer.Bound)), ordinary) {
				t.answer = loose[0].answer
			}
			loose = loose[1:]
		}
	}
}

func (w *worker) listTasks(j int) bool {
	w.tasks = w.tasks[:0]
	for i := range w.buffer {
		if q := &w.buffer[i]; w.sweep.wanted == nil || w.sweep.wanted(q.side, j) {
			w.tasks = append(w.tasks, task{query: q, answer: search.Answer{Bound: q.side.Upper[j], Attained: -inf}})
		}
	}
	return len(w.tasks) > 0
}

func fellMuch(before, after float64) bool { return before-after > 0.01*max(1, math.Abs(after)) }

func (w *worker) record(t *task, j int) {
	upper, evidence := &t.side.Upper[j], &t.side.Evidence[j]
	evidence.Undefined = t.undefined
	bound := linear.ShortAbove(t.answer.Bound, inf)
	// A bound this large is no better than none, and a gain this small is only rounding. Across the model that
	// includes the rounding of hand-written sides with a huge M, which a relaxation magnifies.
	least := 1e-9
	if w.sweep.scope >= Model {
		least = 5e-7
	}
	if gain := *upper - bound; math.Abs(bound) < 1e15 && gain > least*max(1, math.Abs(bound)) {
		if fellMuch(*upper, bound) {
			w.gains++
		}
		evidence.Leaned = w.sweep.scope > w.scope
		*upper, evidence.Proof, evidence.Attained = bound, t.answer.Proof, -inf
	}
	evidence.Attained = min(max(evidence.Attained, t.answer.Attained), *upper)
}
