package model

// A Ledger records what a reformulation did. Variables are those of the reformulated model, whose
// first ones are the source model's, in the same order.
type Ledger struct {
	Method, Scope string
	Totals        Totals
	CutsByFamily  map[string]int // the parts of Totals.Cuts: "disjunction" for those of one disjunction, and the global families

	// The details, kept only on request.
	Disjunctions []DisjunctionRecord
	Bounds       []BoundRecord
	GlobalCuts   []CutRecord
	Cliques      []CliqueRecord // those of GlobalCuts whose family is "clique"
}

// Totals counts what was done. A constant is one u_j of a row side f <= sum of u_j y_j, leaving
// out a declared row's own term and removed terms.
type Totals struct {
	Declared, Found int // disjunctions
	Constants       int
	Exact           int     // the constant is proved, and a point of the scope's region attains it
	Tightened       int     // the constant is below its ConstantRecord.Before
	MeanShrink      float64 // over constants with a finite, positive M before: (before - after) / M, at most 1
	Fallbacks       int     // constants that are the user's number, because none could be proved
	SOSRows         int     // row sides switched by an SOS1 set, because no constant could be proved
	HugeRows        int     // row sides with an M that a solver's integrality tolerance makes much of
	OwnRows         int     // hand-written rows that keep an M as the source states it, which no proof supports
	LooseRows       int     // row sides whose M is large or missing because only the objective limits their variables
	Freed, Raised   int     // rows whose hand-written M was replaced by a proved one, and those in which it rose
	TermsRemoved    int
	RowsMadeGlobal  int
	RowsMerged      int // source row sides that share a written row with an earlier one
	BinariesFixed   int
	BoundsTightened int
	Cuts            int
	HasRootBounds   bool    // whether our own LP gave the next two; they are estimates, not proofs
	RootBefore      float64 // the objective's bound by the outer LP of the rows as given, or of plain big-M
	RootAfter       float64
	HasIncumbent    bool    // whether a solution was looked for and found, which gives the next two
	Incumbent       float64 // its objective value
	Cutoff          float64 // the same, or a little worse if the solution has rounding errors
	Before, After   Size
}

// A Size measures a model, the rows of its terms included.
type Size struct{ Variables, Discrete, Rows, Nonzeros int }

// A DisjunctionRecord tells what became of one declared or found disjunction.
type DisjunctionRecord struct {
	Origin
	Declared bool
	Method   string // mbm, bigm, hull or sos
	Terms    []TermRecord
	Sides    []SideRecord
	Written  []int // indices of the model's rows that stand for it, cuts included
	Cuts     []int // indices of the rows that are cuts
}

// A TermRecord names a term by the condition under which it holds, such as "y('a') = 1" or "none".
type TermRecord struct {
	Name    string
	Removed string // why it has no point, or "" if it is kept
}

// A SideRecord is one side of a source row, read as f <= u_1 y_1 + ... + u_n y_n. For a lower side,
// f is the negated body. The paper's M for term j is Constants[j].After - RightSide.
type SideRecord struct {
	Source      Row
	Lower       bool
	HandWritten bool    // it is no row of a declared term
	Index       int     // of a hand-written row, among the source's global rows
	Term        int     // the term that the row belongs to: declared so, or where its stated side is least
	RightSide   float64 // the side that the source states for that term
	Constants   []ConstantRecord
	Written     int  // the index of the model's row that holds it, or -1 if written bounds imply it
	Global      bool // it holds in every term
	Huge        bool // a solver's integrality tolerance, times its M, undoes it
	Culprit     int  // the variable whose bound adds most to the largest constant, or -1
}

// A ConstantRecord is one u_j. For a removed term only Before has a meaning.
type ConstantRecord struct {
	Before   float64 // as the source states it; for a declared row, the most that f takes on the source's bounds
	After    float64 // +Inf where an SOS1 set switches the row
	Attained float64 // the largest f found at a point of the region, or -Inf: After is at most After - Attained too large
	Proof    Proof
	Exact    bool
	Own      bool // it is the M of a hand-written row as the source states it, and no proof supports it
}

// A CutRecord holds one family's global cuts over the same items.
type CutRecord struct {
	Family string   // "clique", "cycle", "unit" or "stock"
	Items  []int    // their variables
	Kinds  []string // by cut
	First  int      // the index of the first cut's row, which the others follow
}

// A CliqueRecord is a set of items of which every two must be apart, and the cuts over it.
type CliqueRecord struct {
	Items []int    // their variables
	Kinds []string // by cut
	First int      // the index of the first cut's row, which the others follow
}

// A BoundRecord is a variable whose bounds were tightened; the model holds the new ones.
type BoundRecord struct {
	Var          int
	Lower, Upper float64 // as the source had them
}

// A Proof is the method that gave a constant.
type Proof uint8

// The proofs, cheapest first. ByFallback and Unproved mark the lack of one.
const (
	AsStated Proof = iota
	ByInterval
	ByPropagation
	ByClosedForm
	ByLP
	ByBranching
	ByEnumeration
	ByFallback
	Unproved
)

// String gives the word that reports use.
func (p Proof) String() string {
	return [...]string{
		"stated", "interval", "propagation", "closed-form", "lp", "branching", "enumeration", "fallback", "unproved",
	}[p]
}

// Size measures the model. A nonzero is a variable in a row.
func (m *Model) Size() Size {
	size := Size{Variables: len(m.Variables)}
	for i := range m.Variables {
		if m.Variables[i].Whole() {
			size.Discrete++
		}
	}
	var lastRow []int
	count := func(rows []Row) {
		for i := range rows {
			size.Rows++
			if rows[i].Body.Nonlinear == nil {
				size.Nonzeros += len(rows[i].Body.Linear)
				continue
			}
			if lastRow == nil {
				lastRow = make([]int, len(m.Variables))
			}
			rows[i].Body.EachVar(func(v int) {
				if lastRow[v] != size.Rows {
					lastRow[v] = size.Rows
					size.Nonzeros++
				}
			})
		}
	}
	count(m.Rows)
	for i := range m.Disjunctions {
		for _, term := range m.Disjunctions[i].Terms {
			count(term.Rows)
		}
	}
	return size
}
