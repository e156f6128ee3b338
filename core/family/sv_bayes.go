package family

import "github.com/volscope/volscope/core/bayes"

func init() {
	svMethods["mcmc"] = bayes.MCMC
	svMethods["pmmh"] = bayes.PMMH
}
