package translate

import (
	"fmt"
	"reflect"
	"testing"
)

// The variables of so large a model are set aside during the proofs, unless a report is wanted.
func TestALargeModelKeepsItsSourceAndItsResult(t *testing.T) {
	t.Parallel()
	const text = `Set i / i1*i34000 /;
Positive Variable x(i) 'amount'; Binary Variable y(i); Variable z;
x.up(i) = 5000; x.l('i7') = 3; x.lo('i9') = 2; y.prior('i11') = 4;
Equations cost, room, switch(i);
cost.. z =e= sum(i, y(i) - x(i)); room.. x('i5') + x('i6') =l= 40;
switch(i).. x(i) =l= 1e9*y(i);
Model m / all /; m.priorOpt = 1; solve m using mip minimizing z;`
	var results [2]*Result
	for i := range results {
		var err error
		if results[i], err = GAMS(t.Context(), "large.gms", []byte(text), Options{Detail: i == 0, Jobs: 2}); err != nil {
			t.Fatal(err)
		}
	}
	plain, packed := results[0], results[1]
	plainSource, _ := plain.Source()
	packedSource, _ := packed.Source()
	for name, pair := range map[string][2]any{
		"source's variables": {plainSource.Variables, packedSource.Variables},
		"written variables":  {plain.Model.Variables, packed.Model.Variables},
		"written rows":       {plain.Model.Rows, packed.Model.Rows},
		"headings":           {plain.Model.Sections, packed.Model.Sections},
		"totals":             {plain.Ledger.Totals, packed.Ledger.Totals},
		"warnings":           {fmt.Sprint(plain.Warnings), fmt.Sprint(packed.Warnings)},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("the %s differ when the variables are set aside", name)
		}
	}
	if given, written := packedSource.Variables[4], packed.Model.Variables[4]; given.Upper != 5000 || written.Upper != 40 {
		t.Errorf("got the upper bounds %g and %g of %s, want 5000 in the source and 40 written", given.Upper, written.Upper, given.Origin)
	}
}
