package translate

import (
	"context"
	"errors"

	"gdp2gms/internal/bigm"
	"gdp2gms/internal/running"
	"gdp2gms/internal/solving"
	"gdp2gms/internal/solving/solver"
	"gdp2gms/internal/verdict"
	"gdp2gms/model"
	"gdp2gms/translate/internal/gams"
)

// Run runs a whole GAMS program for the command, whose host answers each solve and takes what the program prints and writes.
// It gives nil if the program reaches its end. A fault of the source or an abort is a model.Diagnostics, and an error
// of the host's Solve comes back as it is.
func Run(ctx context.Context, name string, data []byte, options Options, host running.Host) error {
	if err := options.Check(); err != nil {
		return err
	}
	if options.Solve > 1 || options.KeepSource {
		return errors.New("a whole run takes every solve, so it can neither choose one nor keep the source")
	}
	reformulate := func(source *model.Model, ms *bigm.List) (solving.Problem, *model.Ledger, model.Diagnostics, error) {
		own := *source // the passes only append to what the copy holds
		result, err := translateSource(ctx, &own, ms, options)
		if err != nil {
			return solving.Problem{}, nil, nil, err
		}
		problem := solving.Problem{Source: result.source(), Written: result.Model, Started: result.Ledger.Totals.HasIncumbent}
		problem.Reformulate = func(cutoff float64) (*model.Model, error) {
			own, narrow := *source, options
			narrow.Cutoff, narrow.AutoCutoff = &cutoff, false
			again, err := fromModel(ctx, &own, narrow)
			if err != nil {
				return nil, err
			}
			return again.Model, nil
		}
		return problem, &result.Ledger, result.Warnings, nil
	}
	audit := func(source *model.Model, ms *bigm.List, program *solver.Solver, limits solver.Limits) (*verdict.Audit, error) {
		return judge(ctx, source, ms, &options, program, limits)
	}
	around := gams.Surroundings{Host: host, Included: options.Included, Reformulate: reformulate, Audit: audit}
	return gams.Run(ctx, name, data, options.forReading(), around)
}
