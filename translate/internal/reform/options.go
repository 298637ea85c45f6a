package reform

import (
	"cmp"

	"gdp2gms/internal/bigm"
	"gdp2gms/model"
	"gdp2gms/mparam"
	"gdp2gms/translate/internal/reform/find"
	"gdp2gms/translate/internal/reform/method"
)

// A Method is a reformulation.
type Method = method.Method

// The methods, as the command line names them.
const (
	MBM    = method.MBM
	BigM   = method.BigM
	Hull   = method.Hull
	Source = method.Source
	None   = method.None
)

// A Scope is the region over which a term's constants are proved.
type Scope string

// The scopes, each at least as tight as the one before.
const (
	ScopeBox   Scope = "box"
	ScopeTerm  Scope = "term"
	ScopeModel Scope = "model"
	ScopeExact Scope = "exact"
)

// Options steer Apply and Constants.
type Options struct {
	Method   Method
	Scope    Scope
	Cuts     bool
	SOS      bool     // switch a row that has no M by an SOS1 set, rather than refuse it
	BigM     float64  // the M for rows that have no provable one; zero for none
	MaxM     float64  // a row with a greater M counts as having none; zero for no limit
	Cutoff   *float64 // keep only solutions at least this good
	Effort   float64  // a factor on every work budget; zero means 1
	Jobs     int      // goroutines to use; zero means 1
	Detail   bool     // fill the ledger's details
	Progress func(done, total int)

	// Switches lists the rows with a hand-written M, in case one must be blamed for a conflict. It may be nil.
	Switches func() []bigm.Switch

	Freed map[string]bool // the equations whose Ms are proved already, and so not the user's own

	Takes     bool   // Apply may take the variables out of its argument, to save memory; Result.Given has them
	AfterStep func() // called when a step has left much memory unused

	Brief           bool // see mparam.Options
	AcceptUndefined bool // give the user's M even to a row that may have no value in other terms
}

func (o *Options) setDefaults() {
	o.Method, o.Scope = cmp.Or(o.Method, MBM), cmp.Or(o.Scope, ScopeModel)
	o.Cuts = o.Cuts && o.Method == MBM && o.Scope != ScopeBox
	if o.AfterStep == nil {
		o.AfterStep = func() {}
	}
}

func (o *Options) forProver() mparam.Options {
	scope := map[Scope]mparam.Scope{ScopeBox: mparam.Box, ScopeTerm: mparam.Term, ScopeModel: mparam.Model, ScopeExact: mparam.Exact}
	return mparam.Options{
		Scope: scope[o.Scope], Cuts: o.Cuts, Cutoff: o.Cutoff != nil, Effort: o.Effort, Brief: o.Brief,
		Jobs: o.Jobs, Progress: o.Progress,
	}
}

func (o *Options) forMethod() *method.Options {
	remedy := "bound the variable"
	if o.Cutoff == nil {
		remedy += ", or give --cutoff auto if the objective limits it"
	}
	return &method.Options{
		Method: o.Method, Sparse: o.Cuts, SOS: o.SOS, BigM: o.BigM, MaxM: o.MaxM, AcceptUndefined: o.AcceptUndefined, Remedy: remedy,
		Jobs: o.Jobs,
	}
}

func (o *Options) forFinder(m *model.Model, size model.Size) find.Options {
	options := find.Options{
		Split: true, Merging: o.Method == MBM || o.Method == Hull, IntoTerms: o.Method == MBM, Inclusive: o.Cuts, Size: size,
		Dense: o.Method == MBM && !o.Cuts,
	}
	if o.Method != None && o.Method != Source {
		options.HandWritten = len(m.Rows) // which the cutoff's row is not
	}
	return options
}
