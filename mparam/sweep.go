package mparam

import (
	"sync"

	"gdp2gms/internal/parallel"
	"gdp2gms/mparam/internal/search"
)

// A sweep visits every term once, and tries to lower some of its constants.
type sweep struct {
	scope   Scope
	wanted  func(side *Side, term int) bool // nil for all
	effort  search.Effort                   // its budget is for one constant, but at scope Model for one term
	probe   int
	reach   int  // the most nonzeros in a region
	sampled bool // in a large model it leaves each stretch of terms of which a sample gains nothing
}

// A large model's terms come in long runs that are alike, one for each equation of the source.
const stretch, sampleRuns, sampleRun = 512, 8, 4

func (p *Prover) large() bool { return p.constants >= 40_000 }

// sweep works in parallel. Workers read the limits from before the sweep, so their order does not matter.
func (p *request) sweep(sw *sweep) (result outcome) {
	if sw.scope >= Model && p.infeasible {
		return result
	}
	jobs := max(min(p.options.Jobs, p.terms()/8), 1)
	chunk := min(1+p.terms()/(16*jobs), stretch)
	var barren []bool // by stretch
	if p.large() {
		if chunk = stretch; sw.sampled {
			barren, result = p.sample(sw)
		}
	}
	workers := p.hire(jobs)
	for _, w := range workers {
		w.begin(p, sw)
	}
	parallel.Chunks(jobs, p.terms(), chunk, func(job, from, to int) {
		if w := workers[job]; p.ctx.Err() == nil && (barren == nil || !barren[from/stretch]) {
			w.idle = 0
			w.visitAll(from, to)
		}
		p.progress.advance(to - from)
	})
	for _, w := range workers {
		result.cost, result.gain = result.cost+w.spent, result.gain+w.gains
	}
	return result
}

// hire gives some workers, which it keeps for the next sweep.
func (p *Prover) hire(count int) []*worker {
	for len(p.workers) < count {
		p.workers = append(p.workers, &worker{})
	}
	return p.workers[:count]
}

// sample visits a few short runs of each stretch of terms, and tells where that gained nothing. It borrows the root's state,
// so a sweep that is barren throughout needs no other.
func (p *request) sample(sw *sweep) (barren []bool, result outcome) {
	w := &worker{request: p, sweep: sw, state: p.root, region: search.NewRegion(p.root), ready: true}
	for from := 0; from < p.terms(); from += stretch {
		before, to := w.gains, min(from+stretch, p.terms())
		for at := from; at < to && w.gains == before && p.ctx.Err() == nil; at += stretch / sampleRuns {
			w.visitAll(at, min(at+sampleRun, to))
		}
		barren = append(barren, w.gains == before)
	}
	return barren, outcome{cost: w.spent, gain: w.gains}
}

// publish lets propagation and relaxations use the constants proved so far.
func (p *Prover) publish() {
	for i := range p.problem.Disjunctions {
		for k := range p.problem.Disjunctions[i].Sides {
			copy(p.lifted(i, k).Limits, p.problem.Disjunctions[i].Sides[k].Upper)
		}
	}
}

// publishForGood has the system share the constants, once no pass lowers them any more. That frees its own copy.
func (p *Prover) publishForGood() {
	for i := range p.problem.Disjunctions {
		for k := range p.problem.Disjunctions[i].Sides {
			p.lifted(i, k).Limits = p.problem.Disjunctions[i].Sides[k].Upper
		}
	}
}

// A progress counts visits to terms. Its total is an estimate, which the count never passes.
type progress struct {
	report      func(done, total int)
	mutex       sync.Mutex
	done, total int
}

func (p *progress) advance(visits int) {
	if p.report == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done = min(p.done+visits, p.total)
	p.report(p.done, p.total)
}

func (p *progress) finish() {
	p.advance(p.total)
	p.report = nil
}
