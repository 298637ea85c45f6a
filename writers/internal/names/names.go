// Package names gives each variable and row the name under which it is written.
//
// T('A') becomes T_A. Names are unique whatever their letter case, and variables and rows share one
// name space, as in GAMS. A name that the user gave to a scalar is kept wherever it is legal.
//
// Accents are dropped, and other illegal characters become _. A name that is taken or is a keyword gets _2, _3 and so on, one that
// starts wrongly gets x_, and one beyond 63 characters loses its middle. In .lp the keywords are those of every reader, and a name
// starts wrongly if it could be a number, as e9, ee, inflow and nano could.
package names

import (
	"math"
	"strings"

	"gdp2gms/model"
)

// A Dialect is a set of rules for names.
type Dialect uint8

// The dialects. The .row and .col files of an .nl use the names of GAMS.
const (
	GAMS Dialect = iota
	LP
)

// Names holds the written names of one model.
type Names struct {
	Variables  []string // in GAMS, a member of a special ordered set is symbol('label')
	Rows       []string
	UpperSides map[int]string // by row with two different sides: its second half, where a format must split it
	Sets       []Set          // by special ordered set

	dialect Dialect
	taken   *registry
	scratch []byte
	arena   strings.Builder
}

// For names the variables, rows and special ordered sets of a model.
func For(m *model.Model, dialect Dialect) *Names { return Beside(m, dialect, nil) }

// Beside is For among other names, which it avoids.
func Beside(m *model.Model, dialect Dialect, foreign func(name string) bool) *Names {
	variables, rows := len(m.Variables), len(m.Rows)
	const keywords = 256
	taken := newRegistry(variables+rows, keywords+2*len(m.SOS))
	n := &Names{UpperSides: map[int]string{}, dialect: dialect, taken: taken}
	for word := range strings.FieldsSeq(reserved[dialect]) {
		taken.add(word)
	}
	taken.foreign = foreign
	origin := func(i int) *model.Origin {
		if i < variables {
			return &m.Variables[i].Origin
		}
		return &m.Rows[i-variables].Origin
	}

	// Scalars choose first, so that a name of ours never displaces one of the user's.
	waiting := make([]int32, 0, variables+rows)
	members := n.members(m)
	for i := range variables + rows {
		switch o := origin(i); {
		case i < len(members) && members[i]:
		case i < variables && dialect == LP && len(o.Labels) == 0 && likeExponent(o.Name):
			waiting = append(waiting, int32(i))
		case len(o.Labels) > 0 || !n.legal(o.Name) || !taken.claim(i, o.Name):
			waiting = append(waiting, int32(i))
		}
	}
	n.nameSets(m)
	for _, i := range waiting {
		o := origin(int(i))
		name := n.flatten(o.Name, o.Labels)
		if int(i) < variables && dialect == LP && likeExponent(name) {
			name = n.flatten("x", []string{name})
		}
		taken.claimLike(int(i), name)
	}
	n.Variables, n.Rows = taken.names[:variables:variables], taken.names[variables:][:rows:rows]
	for i := range m.Rows {
		n.NameUpperSide(i, &m.Rows[i])
	}
	return n
}

// Fresh gives a new legal name, made of the parts joined by underscores.
func (n *Names) Fresh(name string, parts ...string) string {
	return n.taken.add(n.flatten(name, parts))
}

// NameUpperSide enters a row in UpperSides, if it has two finite sides that differ.
func (n *Names) NameUpperSide(index int, row *model.Row) {
	if row.Lower != row.Upper && !math.IsInf(row.Lower, 0) && !math.IsInf(row.Upper, 0) {
		n.UpperSides[index] = n.Fresh(n.Rows[index], "up")
	}
}
