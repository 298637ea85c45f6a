package reform

import (
	"slices"
	"strings"
	"testing"

	"gdp2gms/model"
	"gdp2gms/translate/internal/reform/aside"
	"gdp2gms/translate/internal/reform/check"
	"gdp2gms/translate/internal/reform/find"
	"gdp2gms/translate/internal/reform/ledger"
	"gdp2gms/translate/internal/reform/method"
)

// unchecked runs the steps before the check, and gives nil if one refuses the model.
func unchecked(t *testing.T, m *model.Model, options Options) (*Result, *check.Hints) {
	t.Helper()
	options.SOS, options.Effort = true, 0.05
	options.setDefaults()
	proved, err := proveConstants(t.Context(), find.Disjunctions(m, options.forFinder(m, m.Size())), &options)
	if err != nil || len(proved.Disjunctions) == 0 {
		return nil, nil
	}
	box, fault := proved.Bounds(false)
	if fault != nil {
		return nil, nil
	}
	book, hints := ledger.Open(model.Ledger{}, proved, true), newHints(m, 0)
	out, faults := method.Rows(proved, box, options.forMethod(), func(d *method.Written) {
		book.Add(d)
		hints.add(d)
	})
	if faults != nil {
		return nil, nil
	}
	out.Finish(false)
	result := &Result{Model: out.Model}
	result.Ledger, _ = book.Close(out, "")
	return result, hints.finish(out)
}

// Each breakage spoils a copy of an output at some place.
var breakages = map[string]func(m *model.Model, at int){
	"a dropped row": func(m *model.Model, at int) { m.Rows[at%len(m.Rows)] = model.Row{Lower: -inf, Upper: inf} },
	"a loosened row": func(m *model.Model, at int) {
		row := &m.Rows[at%len(m.Rows)]
		row.Lower, row.Upper = row.Lower-1, row.Upper+1
	},
	"a wrong coefficient": func(m *model.Model, at int) {
		if body := &m.Rows[at%len(m.Rows)].Body; len(body.Linear) > 0 {
			body.Linear = slices.Clone(body.Linear)
			body.Linear[at%len(body.Linear)].Coef *= -2
		}
	},
	"a lost nonlinear part": func(m *model.Model, at int) { m.Rows[at%len(m.Rows)].Body.Nonlinear = nil },
	"a lost bound": func(m *model.Model, at int) {
		if v := &m.Variables[at%len(m.Variables)]; !v.Whole() {
			v.Lower, v.Upper = v.Lower-5, v.Upper+5
		}
	},
	"a freed binary": func(m *model.Model, at int) {
		if v := &m.Variables[at%len(m.Variables)]; v.Kind == model.Binary {
			v.Lower, v.Upper = 0, 1
		}
	},
	"a lost SOS1 set": func(m *model.Model, _ int) {
		for i := range m.SOS {
			m.SOS[i].Order = 2
		}
	},
}

// Whenever a broken output lets in a point that the source rules out, the check must fail.
func TestTheCheckNoticesBrokenReformulations(t *testing.T) {
	t.Parallel()
	noticed := map[string]int{}
	for seed := range seeds(100) {
		s := newSample(seed)
		options := [...]Options{{}, {Scope: ScopeBox}, {Method: BigM}, {Method: Hull}, {Cuts: true}}[seed%5]
		result, hints := unchecked(t, s.Model, options)
		if result == nil || len(result.Model.Rows) == 0 {
			continue
		}
		if fault := check.Rows(s.Model, aside.Plain(s.Variables).All(), result.Model, hints); fault != nil {
			t.Errorf("seed %d: %v", seed, fault)
		}
		for name, spoil := range breakages {
			for at := range 4 {
				broken := *result.Model
				broken.Rows, broken.Variables = slices.Clone(broken.Rows), slices.Clone(broken.Variables)
				broken.SOS = slices.Clone(broken.SOS)
				spoil(&broken, 5*at+int(seed))
				if check.Rows(s.Model, aside.Plain(s.Variables).All(), &broken, hints) != nil {
					noticed[name]++
				} else if fault, _ := compare(s, &Result{Model: &broken, Ledger: result.Ledger}); strings.Contains(fault, "let in") {
					t.Errorf("seed %d: the check misses %s, though %s", seed, name, fault)
				}
			}
		}
	}
	for name := range breakages {
		if noticed[name] < 10 {
			t.Errorf("the check noticed %s only %d times", name, noticed[name])
		}
	}
}

func TestALostRowFailsTheRun(t *testing.T) {
	m := read(t, "a.. x =l= 3; b.. w =l= 1;", "y a else b")
	options := Options{}
	options.setDefaults()
	proved, err := proveConstants(t.Context(), find.Disjunctions(m, options.forFinder(m, m.Size())), &options)
	if err != nil {
		t.Fatal(err)
	}
	proved.Disjunctions[0].Rows = proved.Disjunctions[0].Rows[1:]
	result, err := write(t.Context(), proved, model.Ledger{}, &options)
	if want := "test.gms:3:1: internal error: the reformulation would lose row a"; result != nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q and no model", err, want)
	}
}
