// Package mparam proves the constants of multiple big-M rows, with no solver.
//
// Each side of a row that depends on a disjunction has the one form
//
//	f(x) <= u_1 y_1 + ... + u_n y_n
//
// and a Prover lowers each u_j from what the source states to a proved upper bound of f where term j
// holds. All budgets count work, so the results do not depend on timing or on the number of goroutines.
// They grow linearly with the model, and a spent budget leaves a constant looser than it could be, never wrong.
//
// # Proofs
//
// The methods run cheapest first, and stop once a point of the region attains the bound. A constant is exact if one does
// within 1e-6. At scope Model that region is the part of the relaxed model that the proof used.
//
//   - interval: f on the bounds. Every operation rounds outward, and library functions are widened by more than their error.
//   - propagation: rows narrow the bounds, forward and backward through each expression, and a disjunction joins its
//     terms' boxes. Each step keeps all feasible points.
//   - closed-form: a linear or spherical function over a ball, by a formula that is evaluated in intervals.
//   - lp: multipliers of the linear rows, and of tangents, secants and McCormick rows of the others, checked in intervals.
//   - branching: the region is split at a nonconvex function's argument, and the bound is the greatest of any part's.
//   - enumeration: the same, split at integer variables alone.
//
// # The tolerance
//
// Files hold 15-digit data, so x >= 0.693147180559945 with x <= 0.69314718055994 is a term that every solver accepts.
//
//   - A term is removed only if it stays empty with each row loosened by 1e-6. One that survives only so gets its
//     constants from the loosened region.
//   - A row with a coefficient that is only a rounding error, under 1e-14, is loosened by 1e-6 in every proof.
//   - An integer value is ruled out only if it misses by more than 1e-6 and the row's last digits.
//   - A bound from branching on a region that may be in pieces is proved twice, and the loosened one is taken if it is far greater.
//   - A row within 1e-11 of a pole counts as undefined there.
package mparam

import (
	"context"
	"math"

	"gdp2gms/internal/deduce"
	"gdp2gms/internal/linear"
	"gdp2gms/model"
)

var inf = math.Inf(1)

// A Problem is a GDP whose disjunctions are in the one form.
type Problem struct {
	Variables    []model.Variable
	Rows         []model.Row // the global ones
	Objective    model.Objective
	Disjunctions []Disjunction

	// If Variables is nil, these give each one's Domain and whether it is whole. That is all that a prover needs of them.
	Domains []model.Interval
	Whole   []bool
}

// A Disjunction makes exactly one of its terms hold.
type Disjunction struct {
	Heads     []model.Literal
	Else      bool // there is one more term, which holds when no head does
	Inclusive bool // at least one head holds, and maybe several; none is negated, and there is no Else
	Parent    int  // the disjunction that it is nested in, or -1
	Sides     []Side
	Fates     []Fate // by term; set by the prover
}

// Terms gives the number of terms.
func (d *Disjunction) Terms() int {
	if d.Else {
		return len(d.Heads) + 1
	}
	return len(d.Heads)
}

// A Fate tells whether a term has a point, and if not, what rules it out.
type Fate uint8

// The fates of a term.
const (
	Kept Fate = iota
	EmptyByItself
	EmptyByModel
)

// A Side is one row in the one form.
type Side struct {
	F        model.Function
	Upper    []float64  // by term: as stated, or +Inf; the prover lowers them
	Evidence []Evidence // by term; set by the prover

	Given       bool // it helps to describe the terms, and its constants are not asked for
	Rough       bool // its constants are worth no more than propagation and closed forms, if those make them finite
	Conditional bool // F need not have a value where no constant is stated
}

// Evidence tells how a constant came about.
type Evidence struct {
	Attained  float64 // the largest f at a known point of the region it was proved on, or -Inf
	Proof     model.Proof
	Leaned    bool // it is finite only thanks to more of the model than the scope has
	Undefined bool // it is infinite because f may have no value somewhere in the term
}

// A Scope is the region over which a term's constants are proved.
type Scope uint8

// The scopes, each at least as tight as the one before. Below Model, a constant that would stay
// infinite is proved at scope Model.
const (
	Box Scope = iota
	Term
	Model
	Exact
)

// Options steer a prover.
type Options struct {
	Scope    Scope
	Cuts     bool    // cuts will follow, which gain more than long passes at scope Model
	Cutoff   bool    // a row limits the objective, which may leave a machine few orders
	Effort   float64 // a factor on every work budget; zero means 1
	Brief    bool    // do not branch on a constant that a first try leaves open, or try again where f may be undefined
	Jobs     int     // goroutines to use; zero means 1
	Progress func(done, total int)
}

// A Prover holds what is known of one problem.
type Prover struct {
	ctx     context.Context //nolint:containedctx // a prover lives for one translation
	problem *Problem
	options Options

	system     *deduce.System
	root       *deduce.State // what the whole model implies; nil until a pass needs it
	infeasible bool
	variables  int   // the problem's own, which come first in the system
	firstTerm  []int // by disjunction, and then the total: the number of terms before it
	size       int
	constants  int
	lowered    int // constants that fell much, over all passes
	stated     statedTerms
	workers    []*worker
	progress   progress
}

// Prove fills in the constants, evidence and fates of a problem. Its only error is the context's.
func Prove(ctx context.Context, problem *Problem, options Options) (*Prover, error) {
	if options.Effort == 0 {
		options.Effort = 1
	}
	p := &Prover{ctx: ctx, problem: problem, options: options}
	p.compile()
	p.readStatedTerms()
	p.progress = progress{report: options.Progress, total: p.terms() * (1 + int(options.Scope))}
	p.proveOwn(options.Scope)
	p.progress.finish()
	p.workers = nil // each is as large as the model's box, and there may be no further question
	return p, ctx.Err()
}

// Infeasible reports whether the rest of the model was consulted and has no point.
func (p *Prover) Infeasible() bool { return p.infeasible }

// Bounds gives one interval of the Box.
//
// Deprecated: index Box.
func (p *Prover) Bounds(variable int) model.Interval { return p.Box()[variable] }

// Box gives the variables' bounds, for reading only: at scope Model or Exact those that the whole model implies.
// More intervals may follow them.
func (p *Prover) Box() []model.Interval {
	if p.options.Scope >= Model && p.root != nil && !p.infeasible {
		return p.root.Box
	}
	return p.system.Box
}

// Ceiling bounds the function of one of a disjunction's sides on the variables' own bounds.
func (p *Prover) Ceiling(disjunction, side int) float64 {
	return linear.Greatest(p.lifted(disjunction, side).Entries, p.system.Box)
}

// A Question asks for the constants of one more side.
type Question struct {
	Disjunction int
	Side        *Side // its nonlinear part, if any, is that of the disjunction's side number Like
	Like        int

	rules []deduce.Rule // to have in the region first
}

// Ask fills in the constants and evidence of further sides. It may find more terms empty.
func (p *Prover) Ask(questions []Question) error {
	if len(questions) == 0 {
		return p.ctx.Err()
	}
	first := make([]int32, len(p.problem.Disjunctions)+2) // of each disjunction's queries, once they are all entered
	for _, q := range questions {
		first[q.Disjunction+2]++
	}
	for d := range p.problem.Disjunctions {
		first[d+2] += first[d+1]
	}
	asked := make([]query, len(questions))
	for _, q := range questions {
		entries := q.Side.F.Linear
		if q.Side.F.Nonlinear != nil {
			like := p.lifted(q.Disjunction, q.Like).Entries
			for len(like) > 0 && !p.system.Nonlinear(like[:1]) {
				like = like[1:]
			}
			entries = append(entries[:len(entries):len(entries)], like...)
		}
		q.Side.Evidence = noEvidence(make([]Evidence, len(q.Side.Upper)))
		asked[first[q.Disjunction+1]] = query{entries: entries, side: q.Side, rules: q.rules}
		first[q.Disjunction+1]++
	}
	p.prove(questionPasses(), p.options.Scope, func(d int, buffer []query) []query {
		return append(buffer[:0], asked[first[d]:first[d+1]]...)
	})
	return p.ctx.Err()
}

// lifted gives the system's form of one of a disjunction's sides.
func (p *Prover) lifted(disjunction, side int) *deduce.Side {
	return &p.system.Sides[int(p.system.Disjunctions[disjunction].First)+side]
}

func (p *Prover) terms() int { return p.firstTerm[len(p.firstTerm)-1] }
