package bayes

import (
	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/sv"
)

var samplerOptions = []string{"priors", "draws", "burnin", "chains", "proposal"}

const (
	defaultChains = 4
	mostChains    = 32
	// leastPerChain is the fewest draws whose halves can be compared.
	leastPerChain = 4
	mostDraws     = 200_000
	mostBurnin    = 10_000
	// mostValues limits draws times parameters.
	mostValues = 4_000_000
)

// plan is the size of a run.
type plan struct {
	chains, draws, burnin int
	proposal              string
	seed                  uint64
}

// newPlan checks the options. It leaves draws and burnin zero if they are not given.
func newPlan(options model.FitOptions, parameters int) (p plan, err error) {
	p.seed = options.Seed
	if p.proposal, err = fault.Choose("proposal", options.Proposal, independent, joint, single); err != nil {
		return p, err
	}
	// The default must divide the draws, so that exactly that many are returned.
	chains := defaultChains
	for options.Draws%chains != 0 {
		chains--
	}
	if p.chains, err = fault.Count("chains", options.Chains, chains, 1, mostChains); err != nil {
		return p, err
	}
	if options.Draws != 0 {
		if p.draws, err = fault.Count("draws", options.Draws, 0, leastPerChain*p.chains, min(mostDraws, mostValues/parameters)); err != nil {
			return p, err
		}
	}
	p.burnin, err = fault.Count("burnin", options.Burnin, 0, 0, mostBurnin)
	return p, err
}

// fillDefaults takes fewer draws where each is dear, but enough to mix. It goes
// by a rough count of operations, since a clock would make results irreproducible.
func (p *plan) fillDefaults(m *sv.Model, t target) {
	const budget = 8e6 // rows of the plain model on the grid
	cost, least, most := float64(len(t.Data.Y)), 1000, 4000
	if m.Leverage != sv.NoLeverage {
		cost *= 2
	}
	switch {
	case t.Filter != nil:
		cost, least = cost*float64(t.Filter.Particles)/50, 2*least
	case m.Factors == 2:
		cost *= 15
	}
	parameters := len(t.Start)
	factor := max(parameters/6, 1) // of the draws that it takes to mix
	if p.proposal != independent {
		factor *= 4
	}
	if p.draws == 0 {
		p.draws = min(factor*min(max(int(budget/cost)/200*200, least), most), mostValues/parameters)
	}
	if p.burnin == 0 {
		p.burnin = max(factor*least/5/p.chains, 20)
	}
}

// perChain rounds up when the chains do not divide the draws.
func (p *plan) perChain() int { return (p.draws + p.chains - 1) / p.chains }

// rounds lists the steps that each chain takes in each round.
func (p *plan) rounds() (steps []int) {
	divide := func(total, parts int) {
		for part := range parts {
			steps = append(steps, total*(part+1)/parts-total*part/parts)
		}
	}
	divide(p.burnin, min(1+p.burnin/25, 5))
	divide(p.perChain(), min(1+p.perChain()/25, 12))
	return steps
}
