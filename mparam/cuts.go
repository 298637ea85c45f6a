package mparam

import (
	"math"
	"slices"

	"gdp2gms/internal/deduce"
	"gdp2gms/model"
	"gdp2gms/mparam/internal/clique"
	"gdp2gms/mparam/internal/cycle"
	"gdp2gms/mparam/internal/hull"
	"gdp2gms/mparam/internal/pool"
	"gdp2gms/mparam/internal/search"
	"gdp2gms/mparam/internal/stock"
	"gdp2gms/mparam/internal/switched"
)

// A GlobalCut is the proved row Linear >= Lower, which no single disjunction gives.
// It holds only while the heads of removed terms are false.
type GlobalCut struct {
	Family string        // one word, such as "clique"
	Kind   string        // one word, such as "position"
	Items  []int         // the variables of what it is over, such as the start times on one machine; sorted
	Linear []model.Entry // over the problem's variables, heads among them
	Lower  float64
}

// Separate chooses all cuts on one relaxation. It gives the global ones, those over the same items together, and as
// questions for Ask one more linear side for each disjunction that can still use one.
func (p *Prover) Separate() ([]GlobalCut, []Question) {
	cuts := p.newPool()
	if cuts == nil {
		return nil, nil
	}
	p.chooseGlobalCuts(cuts)
	questions := p.directions(cuts)
	var global []GlobalCut
	for _, cut := range cuts.Cuts() {
		global = append(global, GlobalCut{cut.Family, cut.Kind, cut.Items, cut.Linear, cut.Lower})
	}
	return global, questions
}

// newPool gives nil if there can be no cut.
func (p *Prover) newPool() *pool.Pool {
	if p.infeasible || p.options.Scope == Box || p.ctx.Err() != nil {
		return nil
	}
	state := p.stateForCuts()
	if p.problem.Objective.Sense == model.Satisfy {
		return pool.New(state, nil)
	}
	goal, _ := p.goal()
	return pool.New(state, goal)
}

// chooseGlobalCuts lists the families. Each passes over the disjunctions that those before it have settled.
func (p *Prover) chooseGlobalCuts(cuts *pool.Pool) {
	read := &switched.Model{State: cuts.State, Own: p.variables, Stated: p.isStated}
	p.chooseCliques(cuts)
	cycle.Choose(cuts, read, p.options.Effort)
	clique.ChooseUnits(cuts, read, p.effort(20_000_000+200*p.size))
	clique.ChooseDeadlines(cuts, read, p.options.Cutoff, p.effort(100_000_000))
	stock.Choose(cuts, read, p.effort(200_000_000))
}

func (p *Prover) chooseCliques(cuts *pool.Pool) {
	if len(p.problem.Disjunctions) > 1 {
		clique.Choose(cuts, p.cliqueProblem(p.effort(20_000_000)))
	}
}

func (p *Prover) effort(work int) int { return int(min(float64(work)*p.options.Effort, 1e15)) }

func (p *Prover) directions(cuts *pool.Pool) []Question {
	if cuts.Goal == nil || p.ctx.Err() != nil {
		return nil
	}
	budgets := p.budgets()
	directions := hull.Directions(cuts, hull.Options{
		Variables: p.variables, Alone: p.options.Scope < Model, Probe: budgets.probe, Budget: budgets.cuts,
		Guess: len(p.system.Nodes) > 0 || 20*p.lowered >= len(p.problem.Disjunctions), // a cut seldom gains where no constant did
	})
	questions := make([]Question, len(directions))
	for i, d := range directions {
		upper := slices.Repeat([]float64{inf}, p.problem.Disjunctions[d.Disjunction].Terms())
		side := &Side{F: model.Function{Linear: d.Linear}, Upper: upper}
		questions[i] = Question{Disjunction: d.Disjunction, Side: side, rules: d.Neighbours}
	}
	return questions
}

// EstimateRelaxation gives the objective's optimum over an outer LP of a small model without
// disjunctions, or NaN if that is not reached. It proves nothing.
func EstimateRelaxation(m *model.Model) float64 {
	if m.Objective.Sense == model.Satisfy {
		return math.NaN()
	}
	p := &Prover{problem: &Problem{Variables: m.Variables, Rows: m.Rows, Objective: m.Objective}}
	p.compile()
	budget := 2_000_000 + 10_000*max(p.size-1000, 0)
	p.system.Index()
	goal, constant := p.goal()
	whole := search.NewRegion(deduce.NewState(p.system))
	whole.AddEverything(goal)
	return p.sign() * (whole.Estimate(goal, 30, 1e-8, budget) + constant)
}

func (p *Prover) sign() float64 {
	if p.problem.Objective.Sense == model.Minimize {
		return -1
	}
	return 1
}

// goal gives the objective to maximize as a sorted sum and a constant. It looks through the rows that
// only define a free variable, since the simplex is much faster on the costs themselves.
func (p *Prover) goal() (goal []model.Entry, constant float64) {
	sign := p.sign()
	constant = sign * p.problem.Objective.Constant
	goal = append([]model.Entry{}, p.system.Objective...) // never nil, which a pool takes for no objective
	for i := range goal {
		goal[i].Coef *= sign
	}
	if !slices.ContainsFunc(p.system.Rows, func(row deduce.Row) bool { return row.Idle }) {
		return goal, constant
	}
	costs := make([]float64, len(p.system.Box))
	for _, e := range goal {
		costs[e.Var] = e.Coef
	}
	for _, row := range p.system.Rows {
		at := slices.IndexFunc(row.Entries, func(e model.Entry) bool { return row.Idle && costs[e.Var] != 0 && p.system.Loose(e.Var) })
		if at < 0 {
			continue
		}
		factor := costs[row.Entries[at].Var] / row.Entries[at].Coef
		if side := row.Range.Scale(factor).Hi; side < inf {
			constant += side
			for _, e := range row.Entries {
				costs[e.Var] -= float64(factor * e.Coef)
			}
			costs[row.Entries[at].Var] = 0
		}
	}
	count := 0
	for _, cost := range costs {
		if cost != 0 {
			count++
		}
	}
	goal = make([]model.Entry, 0, count)
	for column, cost := range costs {
		if cost != 0 {
			goal = append(goal, model.Entry{Var: column, Coef: cost})
		}
	}
	return goal, constant
}

// stateForCuts gives a state with what the scope may use: the root, or only the empty terms. The families leave it as it was.
func (p *Prover) stateForCuts() *deduce.State {
	if p.options.Scope >= Model {
		return p.root
	}
	state := deduce.NewState(p.system)
	p.system.Index()
	for i := range p.problem.Disjunctions {
		for j, fate := range p.problem.Disjunctions[i].Fates {
			if fate != Kept {
				state.Assume(p.system.Disjunctions[i].Heads[j].Not())
			}
		}
	}
	state.Undo(state.Mark())
	state.Commit()
	return state
}
