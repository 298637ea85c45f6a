package translate

import (
	"context"
	"slices"

	"gdp2gms/internal/bigm"
	"gdp2gms/model"
	"gdp2gms/translate/internal/gams"
	"gdp2gms/translate/internal/logic"
	"gdp2gms/translate/internal/reform"
)

// Conflict names a few of the source's rows and bounds that cannot hold together, or gives nil if it finds none.
// Where our own proofs fail, it asks the function about parts of the model, which have no objective and no disjunctions.
// That must answer true only if the part surely has no point.
func (r *Result) Conflict(ctx context.Context, infeasible func(part *model.Model) bool) *model.Diagnostic {
	m := *r.source()
	m.Variables, m.Rows = slices.Clip(m.Variables), slices.Clip(m.Rows)
	_ = logic.Lower(&m) // it has passed once, to give this result
	return reform.Conflict(ctx, &m, r.options, infeasible)
}

// readSwitches gives a function that reads a source again, for its hand-written Ms. Only a conflict needs them.
func readSwitches(ctx context.Context, name string, data []byte, reading gams.Options) func() []bigm.Switch {
	return func() []bigm.Switch {
		reading.Keep, reading.FindMs = false, true
		source, err := gams.Read(ctx, name, data, reading)
		if err != nil {
			return nil
		}
		return source.Ms.Switches
	}
}
