package translate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gdp2gms/internal/bigm"
	"gdp2gms/translate/internal/gams"
	"gdp2gms/translate/internal/reform"
)

// A Method is a reformulation.
type Method string

// The methods.
const (
	MBM    = Method(reform.MBM)    // multiple big-M: a constant for each row and term
	BigM   = Method(reform.BigM)   // one constant for each row
	Hull   = Method(reform.Hull)   // copies of the variables for each term
	Source = Method(reform.Source) // what each annotation asks for
	None   = Method(reform.None)   // no change, for a model without disjunctions
)

// A Scope is the region over which a term's constants are proved.
type Scope string

// The scopes, each at least as tight as the one before.
const (
	ScopeBox   = Scope(reform.ScopeBox)   // the variables' bounds
	ScopeTerm  = Scope(reform.ScopeTerm)  // also the term's rows
	ScopeModel = Scope(reform.ScopeModel) // also what the rest of the model implies, relaxed
	ScopeExact = Scope(reform.ScopeExact) // the whole model, within the work budget
)

// Options steer a translation. The zero value gives the command's defaults, on one goroutine.
type Options struct {
	Solve       int               // which solve statement to translate, counting those that run from 1
	Set         map[string]string // GAMS's --NAME=VALUE
	IncludeDirs []string
	Seed        *uint64 // draws random numbers from another stream than GAMS's

	Method Method   // MBM by default
	Scope  Scope    // ScopeModel by default
	NoCuts bool     // write MBM's rows alone
	NoSOS  bool     // refuse a row that has no M, rather than switch it by an SOS1 set
	BigM   float64  // the M for rows that have no provable one; zero for none
	MaxM   float64  // treat a row with a greater M like one that has none; zero for no limit
	Cutoff *float64 // keep only solutions at least this good
	Effort float64  // a factor on every work budget; zero means 1

	AutoCutoff bool // look for a solution, and take its value as the cutoff
	KeepSource bool // write a .gms as the source itself, with only the solve replaced

	FreeM bool     // replace each hand-written M by a proved one, which may be greater and so add solutions
	Ms    []string // the parameters, equations or numbers that are the Ms; none to guess them

	OutputDir string // where a kept source will lie, so that it finds its includes; empty for beside the source

	Jobs     int                   // goroutines to use, which never changes the result
	Detail   bool                  // fill the ledger's details, as a report needs
	Progress func(done, total int) // called from any goroutine while constants are proved
	Included func(files []string)  // called with Result.Files once the source is read, so also if a later pass fails

	// AfterPass is called when a pass has left much memory unused, which is when a collection gains most.
	AfterPass func()

	switches func() []bigm.Switch // see reform.Options

	takes bool // see reform.Options

	freed map[string]bool // the equations whose Ms FreeM has replaced

	acceptUndefined bool // the user's M serves a row that may be undefined too, as in Pyomo's gdp.bigm
}

// Check tells what is wrong with the options, if anything is.
func (o *Options) Check() error {
	switch {
	case !slices.Contains([]Method{"", MBM, BigM, Hull, Source, None}, o.Method):
		return fmt.Errorf("got the method %q, want mbm, bigm, hull, source or none", o.Method)
	case !slices.Contains([]Scope{"", ScopeBox, ScopeTerm, ScopeModel, ScopeExact}, o.Scope):
		return fmt.Errorf("got the scope %q, want box, term, model or exact", o.Scope)
	case o.Solve < 0:
		return fmt.Errorf("got solve number %d, want 1 or more", o.Solve)
	case o.BigM < 0 || !finite(o.BigM):
		return fmt.Errorf("got the big-M %g, want a finite number above 0", o.BigM)
	case o.MaxM < 0 || !finite(o.MaxM):
		return fmt.Errorf("got the greatest M %g, want a finite number above 0", o.MaxM)
	case o.Effort < 0 || !finite(o.Effort):
		return fmt.Errorf("got the effort %g, want a finite number above 0", o.Effort)
	case o.Cutoff != nil && !finite(*o.Cutoff):
		return fmt.Errorf("got the cutoff %g, want a finite number", *o.Cutoff)
	case o.Cutoff != nil && o.Method == None:
		return fmt.Errorf("the method none changes nothing, so it cannot apply the cutoff %g", *o.Cutoff)
	case o.AutoCutoff && o.Method == None:
		return errors.New("the method none changes nothing, so it cannot apply a cutoff")
	case o.FreeM && (o.Method == None || o.Method == Source):
		return fmt.Errorf("the method %s keeps the source's own Ms, so it cannot free them", o.Method)
	case o.FreeM && o.KeepSource:
		return errors.New("--keep-source keeps the source's own Ms, so it cannot free them; --audit tells what to write for each")
	case o.AutoCutoff && o.Cutoff != nil:
		return fmt.Errorf("got the cutoff %g and an automatic one, want one of them", *o.Cutoff)
	}
	return nil
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (o *Options) forReading() gams.Options {
	return gams.Options{
		Solve: max(o.Solve, 1), Set: o.Set, IncludeDirs: o.IncludeDirs, Seed: o.Seed, Keep: o.KeepSource, FindMs: o.FreeM, Ms: o.Ms,
	}
}

func (o *Options) forReform() reform.Options {
	return reform.Options{
		Method: reform.Method(cmp.Or(o.Method, MBM)), Scope: reform.Scope(cmp.Or(o.Scope, ScopeModel)),
		Cuts: !o.NoCuts, SOS: !o.NoSOS, BigM: o.BigM, MaxM: o.MaxM, Cutoff: o.Cutoff, Effort: o.Effort,
		Jobs: o.Jobs, Detail: o.Detail, Progress: o.Progress, AfterStep: o.AfterPass, Takes: o.takes, AcceptUndefined: o.acceptUndefined,
		Switches: o.switches, Freed: o.freed,
	}
}
