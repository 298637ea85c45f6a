// Package aside keeps a source's variables in little memory. They are the largest part of an indexed model, and the
// prover needs only their bounds. Long runs of them differ in nothing but their labels.
package aside

import (
	"iter"
	"slices"

	"gdp2gms/model"
)

// Variables are those of a source, which never change.
type Variables struct {
	plain  []model.Variable // unless they are packed
	runs   []run
	labels [][]string
	named  []model.Variable // has the labels in place of that list, once there is one
}

type run struct {
	model.Variable
	end int
}

// Plain refers to some variables as they are.
func Plain(variables []model.Variable) *Variables { return &Variables{plain: variables} }

// Pack is Plain unless there are so many variables, in runs so long, that packing them pays.
func Pack(variables []model.Variable) *Variables {
	const fewest, meanRun = 1 << 16, 8
	if len(variables) < fewest {
		return Plain(variables)
	}
	p := &Variables{}
	for i := range variables {
		if i == 0 || !alike(&variables[i-1], &variables[i]) {
			if len(p.runs)*meanRun > fewest/meanRun+i {
				return Plain(variables)
			}
			p.runs = append(p.runs, run{Variable: variables[i]})
		}
		p.runs[len(p.runs)-1].end = i + 1
	}
	p.labels = make([][]string, len(variables))
	for i := range variables {
		p.labels[i] = variables[i].Labels
	}
	return p
}

func alike(a, b *model.Variable) bool {
	return a.Name == b.Name && a.Text == b.Text && a.Pos == b.Pos && a.Kind == b.Kind && a.Added == b.Added &&
		a.Lower == b.Lower && a.Upper == b.Upper && a.Level == b.Level && a.Priority == b.Priority
}

// Packed reports whether the variables no longer refer to the slice that they came from.
func (p *Variables) Packed() bool { return p.runs != nil }

// Len gives their number.
func (p *Variables) Len() int { return len(p.plain) + len(p.labels) + len(p.named) }

// All visits each variable, which the visitor must not change or keep.
func (p *Variables) All() iter.Seq2[int, *model.Variable] {
	return func(yield func(int, *model.Variable) bool) {
		for i := range p.plain {
			if !yield(i, &p.plain[i]) {
				return
			}
		}
		i := 0
		for _, r := range p.runs {
			for ; i < r.end; i++ {
				if p.named != nil {
					r.Labels = p.named[i].Labels
				} else {
					r.Labels = p.labels[i]
				}
				if !yield(i, &r.Variable) {
					return
				}
			}
		}
	}
}

// Slice gives the variables: a new slice if they are packed, and else the one that they came from.
// The labels of the first new slice must not change.
func (p *Variables) Slice() []model.Variable {
	if !p.Packed() {
		return slices.Clip(p.plain)
	}
	variables := make([]model.Variable, p.Len())
	for i, v := range p.All() {
		variables[i] = *v
	}
	if p.named == nil {
		p.named, p.labels = variables, nil
	}
	return variables
}
