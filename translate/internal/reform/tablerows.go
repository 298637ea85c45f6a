package reform

import (
	"cmp"
	"slices"

	"gdp2gms/model"
	"gdp2gms/mparam"
	"gdp2gms/translate/internal/reform/form"
	"gdp2gms/translate/internal/reform/method"
	"gdp2gms/translate/internal/reform/prove"
)

// A Bound is the merged row Sign x <= sum of Sides[j] y_j. The side of an empty term is zero.
type Bound struct {
	Variable int
	Sign     float64
	Sides    []float64 // infinite where none is proved, or where it is past MaxM
	Sources  [][2]int  // the term and the place in it of each row that it stands for
}

// addRows has the method write all that a caller cannot build from its own rows: the merged bounds, and every row that
// stands for no source row. It gives those of the latter that belong to no one disjunction.
func addRows(tables []Table, proved *prove.GDP, options *method.Options) ([]model.Row, error) {
	g, owners := onlyBounds(proved)
	if len(g.Disjunctions) == 0 && len(g.GlobalCuts) == 0 {
		return nil, nil
	}
	box := make([]model.Interval, len(g.Variables)) // the caller narrows no bound
	for v := range box {
		box[v] = mparam.Domain(&g.Variables[v])
	}
	var cuts [][]method.Place
	var end method.Place
	out, faults := method.Rows(g, box, options, func(d *method.Written) {
		tables[owners[len(cuts)]].Bounds = boundsOf(d)
		var places []method.Place
		for i := range d.Inequalities {
			if q := &d.Inequalities[i]; len(q.Rows) == 0 && q.Place != method.Nowhere && !slices.Contains(places, q.Place) {
				places = append(places, q.Place)
			}
		}
		cuts, end = append(cuts, places), d.To
	})
	if faults != nil {
		return nil, faults
	}
	out.Finish(false)
	for i, places := range cuts {
		for _, place := range places {
			tables[owners[i]].Cuts = append(tables[owners[i]].Cuts, out.Rows[out.Number(place)])
		}
	}
	return out.Rows[end:], nil
}

// onlyBounds gives a GDP with no rows but those of terms that bound one variable, and the former index of each of its disjunctions.
func onlyBounds(proved *prove.GDP) (g *prove.GDP, owners []int) {
	g = &prove.GDP{}
	*g = *proved
	g.Model, g.Disjunctions = &model.Model{Variables: proved.Variables}, nil
	for i, d := range proved.Disjunctions {
		var rows []form.RowSide
		for _, r := range d.Rows {
			if r.Body.Nonlinear == nil && len(r.Body.Linear) == 1 {
				rows = append(rows, r)
			}
		}
		if len(rows)+len(d.Cuts()) > 0 && d.KeptTerms() > 0 {
			sides := *d.Disjunction
			sides.Rows, d.Disjunction = rows, &sides
			g.Disjunctions, owners = append(g.Disjunctions, d), append(owners, i)
		}
	}
	return g, owners
}

// boundsOf gives the inequalities that stand for rows, solved for their variables. These come in the order of
// their first rows, each with its lower bound first.
func boundsOf(d *method.Written) (bounds []Bound) {
	sources := map[*model.Row][2]int{}
	for term := range d.Declared.Terms {
		rows := d.Declared.Terms[term].Rows
		for i := range rows {
			sources[&rows[i]] = [2]int{term, i}
		}
	}
	ranks, places := map[int]int{}, map[model.Entry]int{}
	for i := range d.Inequalities {
		q := &d.Inequalities[i]
		if len(q.Rows) == 0 {
			continue
		}
		x, a, sign := q.F.Linear[0].Var, q.F.Linear[0].Coef, 1.0
		if a < 0 {
			a, sign = -a, -1
		}
		if _, ranked := ranks[x]; !ranked {
			ranks[x] = len(ranks)
		}
		at, found := places[model.Entry{Var: x, Coef: sign}]
		if !found { // else the method has kept rows apart whose constants are far apart
			at, places[model.Entry{Var: x, Coef: sign}] = len(bounds), len(bounds)
			bounds = append(bounds, Bound{Variable: x, Sign: sign, Sides: slices.Repeat([]float64{inf}, d.Terms())})
		}
		b := &bounds[at]
		for term, u := range q.U.Values() {
			if b.Sides[term] = min(b.Sides[term], model.DivUp(u, a)); !d.Kept(term) {
				b.Sides[term] = 0
			}
		}
		for _, r := range q.Rows {
			b.Sources = append(b.Sources, sources[r.Row])
		}
	}
	slices.SortFunc(bounds, func(a, b Bound) int { return cmp.Or(ranks[a.Variable]-ranks[b.Variable], cmp.Compare(a.Sign, b.Sign)) })
	return bounds
}
