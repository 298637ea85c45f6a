package reform

import (
	"context"
	"errors"

	"gdp2gms/model"
	"gdp2gms/translate/internal/conflict"
	"gdp2gms/translate/internal/reform/method"
	"gdp2gms/translate/internal/reform/prove"
)

// infeasible refuses a GDP that has no point. A plain program that has none is a solver's to report.
func infeasible(ctx context.Context, g *prove.GDP, opening model.Ledger, fault *model.Diagnostic, options *Options) (*Result, error) {
	m := g.Model
	options.explain(ctx, conflict.Find(ctx, m), fault)
	if len(m.Disjunctions) > 0 {
		return nil, fault
	}
	result := unchanged(m, g.Given, opening)
	fault.Warning, fault.Notes = true, append(fault.Notes, "the model is written as it was")
	result.Warnings = model.Diagnostics{fault}
	return result, nil
}

// explain takes a conflict that may be nil.
func (o *Options) explain(ctx context.Context, c *conflict.Conflict, fault *model.Diagnostic) {
	if c != nil {
		if c.Explain(fault); o.Switches != nil {
			c.Blame(ctx, o.Switches(), fault)
		}
	}
	if o.Cutoff != nil && (c == nil || c.Has(cutoffRow)) {
		fault.Remedy += ", or loosen --cutoff"
	}
}

// Conflict tells why a model with no propositions is infeasible, or gives nil. Where our own proofs fail, it asks a solver
// about parts of the model. That function gets a reformulated part, and answers true only if the part surely has no point.
func Conflict(ctx context.Context, m *model.Model, options Options, infeasible func(*model.Model) bool) *model.Diagnostic {
	c := conflict.FindWith(ctx, withCutoff(m, options.Cutoff), func(part *model.Model) bool {
		if len(part.Disjunctions) == 0 {
			return infeasible(part)
		}
		for i := range part.Disjunctions {
			part.Disjunctions[i].BigM = 0 // a given M must not make a part look infeasible
		}
		reformed, err := Apply(ctx, part, Options{Method: BigM, Scope: ScopeBox, SOS: true})
		if fault, ok := errors.AsType[*model.Diagnostic](err); ok {
			return fault.Infeasible
		}
		return err == nil && infeasible(reformed.Model)
	})
	if c == nil {
		return nil
	}
	fault := &model.Diagnostic{Infeasible: true}
	options.explain(ctx, c, fault)
	return fault
}

// removals holds, for each disjunction of a ledger, the heads that would make each of its removed terms hold.
type removals []map[int][]model.Literal

func (r *removals) add(d *method.Written) {
	var terms map[int][]model.Literal
	for term := range d.Terms() {
		if d.Kept(term) {
			continue
		} else if terms == nil {
			terms = map[int][]model.Literal{}
		}
		if term < len(d.Heads) {
			terms[term] = d.Heads[term : term+1]
			continue
		}
		for _, head := range d.Heads {
			terms[term] = append(terms[term], head.Not())
		}
	}
	*r = append(*r, terms)
}

// explain gives each removed term its conflict, as long as the budget for that lasts.
func (r *removals) explain(ctx context.Context, m *model.Model, ledger *model.Ledger) {
	if *r == nil || ledger.Totals.TermsRemoved == 0 {
		return
	}
	terms := conflict.NewTerms(ctx, m)
	for i, heads := range *r {
		for term := 0; heads != nil && term < len(ledger.Disjunctions[i].Terms); term++ {
			if heads[term] == nil {
				continue
			}
			if c := terms.Against(heads[term]); c != nil {
				ledger.Disjunctions[i].Terms[term].Removed = c.String()
			}
		}
	}
}
