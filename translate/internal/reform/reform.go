// Package reform turns a GDP into a mixed-integer program, and tightens hand-written big-M rows.
// Its steps are packages, each of which takes a value and gives one: find, form, prove, method, and then ledger and check.
package reform

import (
	"context"
	"fmt"
	"slices"

	"gdp2gms/model"
	"gdp2gms/translate/internal/reform/aside"
	"gdp2gms/translate/internal/reform/check"
	"gdp2gms/translate/internal/reform/find"
	"gdp2gms/translate/internal/reform/form"
	"gdp2gms/translate/internal/reform/ledger"
	"gdp2gms/translate/internal/reform/method"
	"gdp2gms/translate/internal/reform/prove"
)

// No more constants than this are sure to fit in memory, where each has its evidence, and in a report its record.
const mostConstants, mostRecorded = 50_000_000, 5_000_000

// A Result is a model without disjunctions, and how it came about.
type Result struct {
	Model    *model.Model
	Ledger   model.Ledger
	Warnings model.Diagnostics
	Given    *aside.Variables // the source's
}

// Apply reformulates a model that has no propositions. It leaves its argument as it was, but see Options.Takes.
func Apply(ctx context.Context, m *model.Model, options Options) (*Result, error) {
	if options.setDefaults(); options.Method == None && len(m.Disjunctions) > 0 {
		return nil, &model.Diagnostic{
			Pos:     m.Disjunctions[0].Pos,
			Message: "the model has disjunctions, and --method none converts only a model without them",
			Remedy:  "leave out --method, or choose mbm, bigm, hull or source",
		}
	}
	size, given := m.Size(), aside.Plain(m.Variables)
	if options.Takes && !options.Detail { // a report reads the source's bounds after the output has changed them
		if given = aside.Pack(m.Variables); given.Packed() {
			options.AfterStep() // an indexed source leaves its data behind
		}
	}
	found := find.Disjunctions(withCutoff(m, options.Cutoff), options.forFinder(m, size))
	opening := model.Ledger{Method: string(options.Method), Scope: string(options.Scope)}
	opening.Totals = model.Totals{Declared: len(m.Disjunctions), Found: found.Found, Before: size}
	if len(found.Disjunctions) == 0 {
		return unchanged(found.Model, given, opening), nil
	}
	if options.Detail {
		if fault := tooWide(found, mostRecorded); fault != nil {
			fault.Remedy = "leave out --report, or " + fault.Remedy
			return nil, fault
		}
	}
	restore := found.SetAside(given)
	if given.Packed() {
		m.Variables = nil
	}
	proved, err := proveConstants(ctx, found, &options)
	if err != nil {
		return nil, err
	}
	options.AfterStep()
	restore()
	result, err := write(ctx, proved, opening, &options)
	if given.Packed() {
		options.AfterStep()
	}
	return result, err
}

// Found gives the disjunctions that Apply finds in a model's hand-written rows, with heads and no rows.
func Found(m *model.Model, options Options) []model.Disjunction {
	options.setDefaults()
	g := find.Disjunctions(withCutoff(m, options.Cutoff), options.forFinder(m, m.Size()))
	var found []model.Disjunction
	for _, d := range g.Disjunctions {
		if d.Declared != nil || d.Inclusive() {
			continue
		}
		terms := make([]model.Term, d.Terms())
		for t := range terms {
			if terms[t].Else = t == len(d.Heads); !terms[t].Else {
				terms[t].Head = d.Heads[t]
			}
		}
		found = append(found, model.Disjunction{Origin: *d.Origin, Terms: terms})
	}
	return found
}

func proveConstants(ctx context.Context, found *find.GDP, options *Options) (*prove.GDP, error) {
	methods := options.forMethod()
	options.AfterStep()
	sides, fault := form.Sides(found, form.Options{
		Thin: options.Cuts, MostConstants: mostConstants, Jobs: options.Jobs,
		Bounds: func(d *model.Disjunction) bool { return methods.For(d) == Hull },
	})
	if fault != nil {
		return nil, fault
	}
	return prove.Constants(ctx, found, sides, prove.Options{
		Options: options.forProver(), AfterPasses: options.AfterStep, Tighten: methods.Tighten,
	})
}

func write(ctx context.Context, proved *prove.GDP, opening model.Ledger, options *Options) (*Result, error) {
	source, methods := proved.Model, options.forMethod()
	box, fault := proved.Bounds(options.Cuts)
	if fault != nil {
		return infeasible(ctx, proved, opening, fault, options)
	}
	book, hints := ledger.Open(opening, proved, options.Detail), newHints(source, len(proved.Disjunctions))
	book.Freed = options.Freed
	var removed removals
	out, faults := method.Rows(proved, box, methods, func(d *method.Written) {
		if book.Add(d); options.Detail {
			removed.add(d)
		}
		hints.add(d)
	})
	if faults != nil {
		return nil, faults
	}
	if options.Cuts || options.Detail {
		book.EstimateBefore(box)
	}
	proved.Disjunctions = nil
	options.AfterStep()
	out.Finish(proved.Given.Packed())
	result := &Result{Model: out.Model, Given: proved.Given}
	result.Ledger, result.Warnings = book.Close(out, methods.Remedy)
	removed.explain(ctx, source, &result.Ledger)
	if fault := check.Rows(source, proved.Given.All(), out.Model, hints.finish(out)); fault != nil {
		return nil, fault
	}
	return result, nil
}

// unchanged gives a model with variables of its own, for later passes to change.
func unchanged(m *model.Model, given *aside.Variables, opening model.Ledger) *Result {
	out := *m
	if opening.Totals.After = opening.Totals.Before; !given.Packed() {
		out.Variables = slices.Clone(out.Variables)
	}
	if len(m.Rows) > opening.Totals.Before.Rows { // by the cutoff's row
		opening.Totals.After = m.Size()
	}
	return &Result{Model: &out, Ledger: opening, Given: given}
}

// tooWide refuses declared rows with too many constants, as tables and reports list them: unmerged.
func tooWide(g *find.GDP, most int) *model.Diagnostic {
	total, widest := 0, 0
	for i := range g.Disjunctions {
		if d := &g.Disjunctions[i]; d.Declared != nil {
			if total += len(d.Rows) * d.Terms(); d.Terms() > g.Disjunctions[widest].Terms() {
				widest = i
			}
		}
	}
	if total <= most {
		return nil
	}
	d := &g.Disjunctions[widest]
	return &model.Diagnostic{
		Pos: d.Origin.Pos, Remedy: "split the disjunction into nested ones, or state it with binaries and rows of your own",
		Message: fmt.Sprintf("the rows need %d constants, over the limit of %d: %s has %d terms", total, most, d.Origin, d.Terms()),
	}
}
