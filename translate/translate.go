// Package translate turns a GAMS source with disjunctions or big-M rows into a mixed-integer program.
//
// It runs the passes in order: read the source, turn its logic into rows, reformulate, and choose
// start values. The result can be written in any format of the package writers.
package translate

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"gdp2gms/model"
	"gdp2gms/translate/internal/gams"
	"gdp2gms/translate/internal/logic"
	"gdp2gms/translate/internal/reform"
	"gdp2gms/translate/internal/start"
	"gdp2gms/writers"
)

// Version is the release of gdp2gms.
const Version = "0.3.0"

// A Result is a model without disjunctions, and how it came about.
type Result struct {
	Model    *model.Model
	Ledger   model.Ledger
	Warnings model.Diagnostics
	Files    []string // those that the source included

	MoreSolves bool // another solve may run after the one that was translated

	source  func() *model.Model
	options reform.Options
	heading []string
	kept    []byte // the source with its solve replaced, if the options ask for it
}

// GAMS translates a source. The name is its path, for messages and to find the files that it includes.
// A fault of the source is a *model.Diagnostic or a model.Diagnostics.
func GAMS(ctx context.Context, name string, data []byte, options Options) (*Result, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	source, err := gams.Read(ctx, name, data, options.forReading())
	if err != nil {
		return nil, err
	}
	if options.Included != nil {
		options.Included(source.Files)
	}
	if options.takes = !options.FreeM && !options.KeepSource; !options.FreeM {
		options.switches = readSwitches(ctx, name, data, options.forReading())
	}
	result, err := translateSource(ctx, source.Model, source.Ms, options)
	if err != nil {
		return nil, err
	}
	result.Warnings, result.Files = slices.Concat(source.Warnings, result.Warnings), source.Files
	if result.MoreSolves = source.MoreSolves; source.Kept != nil {
		if err := result.keep(ctx, name, source.Kept, &options); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// fromModel runs the passes that follow reading, under options that passed Check. It may change the model.
func fromModel(ctx context.Context, m *model.Model, options Options) (*Result, error) {
	source, stated := *m, len(m.Variables) // Lower only appends to what this copy holds
	source.Variables = nil
	if err := logic.Lower(m); err != nil {
		return nil, err
	}
	reformed, err := reformulate(ctx, m, &options)
	if err != nil {
		return nil, err
	}
	given := reformed.Given
	asRead := sync.OnceValue(func() *model.Model {
		source.Variables = given.Slice()[:stated]
		return &source
	})
	return &Result{
		Model: reformed.Model, Ledger: reformed.Ledger, Warnings: slices.Concat(reformed.Warnings, start.Repair(reformed.Model)),
		source: asRead, options: options.forReform(), heading: heading(&reformed.Ledger, &options),
	}, nil
}

// Source gives the model as it was read, whose variables are the first ones of Model, and the
// disjunctions that were found in its big-M rows, with heads and no rows.
func (r *Result) Source() (m *model.Model, found []model.Disjunction) {
	return r.source(), reform.Found(r.source(), r.options)
}

// heading tells a reader of the output how it was made, and where it may depart from its source.
func heading(ledger *model.Ledger, options *Options) []string {
	method := cmp.Or(options.Method, MBM)
	lines := []string{fmt.Sprintf("Written by gdp2gms %s with --method %s", Version, method)}
	if method != None {
		lines[0] += " --scope " + string(cmp.Or(options.Scope, ScopeModel))
	}
	if options.Cutoff != nil {
		lines = append(lines, fmt.Sprintf("Only solutions at least as good as the cutoff %g are kept.", *options.Cutoff))
	}
	if ledger.Totals.Fallbacks > 0 {
		lines = append(lines, "Some constants are a given M and not proved. If it is too small, solutions are lost.")
	}
	return lines
}

// Write writes the model. The .row and .col files of an .nl go to the last two writers, which may be nil.
// If the format cannot state the model, the error is a *model.Diagnostic and nothing is written.
func (r *Result) Write(to io.Writer, format writers.Format, rowNames, columnNames io.Writer) error {
	if r.kept != nil && format == writers.GMS {
		_, err := to.Write(r.kept)
		return err
	}
	options := writers.Options{Comments: r.heading, Jobs: r.options.Jobs, RowNames: rowNames, ColumnNames: columnNames}
	if format == writers.LP && r.Ledger.Totals.HasIncumbent {
		options.Comments = append(slices.Clip(r.heading), startless)
		return writers.Write(to, reform.WithoutCutoff(r.Model), format, options)
	}
	return writers.Write(to, r.Model, format, options)
}
