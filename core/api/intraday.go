package api

import (
	"cmp"
	"context"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/model"
	"github.com/volscope/volscope/core/msv"
	"github.com/volscope/volscope/core/numeric"
	"github.com/volscope/volscope/core/series"
	"github.com/volscope/volscope/core/ticks"
)

func init() {
	register("synchronize", synchronize)
	register("simulateTrades", simulateTrades)
	registerFor(msv.Family, "simulate", simulatePanel)
	registerFor(msv.Family, "logLik", panelLogLik)
	registerFor(msv.Family, "fit", fitPanel)
	registerFor(msv.Family, "filter", msv.Filter)
	registerFor(msv.Family, "forecast", forecastPanel)
	registerFor(msv.Family, "backtest", msv.Backtest)
	for _, name := range []string{"bootstrap", "study", "density"} {
		overrides[[2]string{msv.Family, name}] = func(context.Context, map[string]any) (any, error) {
			return nil, fault.Option("%s does not apply to the multivariate model, which has simulate, logLik, fit, filter, forecast and backtest; "+
				"call it on one asset with the family \"sv\"", name)
		}
	}
}

type synchronizeRequest struct {
	Dataset series.Dataset `wire:",required"`
	ticks.Options
}

func synchronize(_ context.Context, r synchronizeRequest) (*ticks.Synchronized, error) {
	return ticks.Synchronize(r.Dataset, r.Options)
}

type tradesRequest struct {
	Y     [][]float64 `wire:",required"`
	Rates []float64   `wire:",required"`
	Seed  uint64
}

func simulateTrades(_ context.Context, r tradesRequest) (series.Dataset, error) {
	return ticks.Simulate(r.Y, r.Rates, numeric.Stream(r.Seed))
}

type simulatePanelRequest struct {
	Model  msv.Spec
	Params model.Params
	N      int
	Gaps   []float64
	Seed   uint64
}

func simulatePanel(_ context.Context, r simulatePanelRequest) (*msv.Path, error) {
	return msv.Simulate(r.Model, r.Params, cmp.Or(r.N, len(r.Gaps)), r.Gaps, numeric.Stream(r.Seed))
}

func panelLogLik(ctx context.Context, in msv.Input) (logLikResult, error) {
	value, err := msv.LogLik(ctx, in)
	return logLikResult{LogLik: value}, err
}

type fitPanelRequest struct {
	msv.Data
	Model msv.Spec
	model.FitOptions
}

func fitPanel(ctx context.Context, r fitPanelRequest) (*msv.Fit, error) {
	return msv.Estimate(ctx, r.Model, r.Data, r.FitOptions)
}

type forecastPanelRequest struct {
	msv.Input
	msv.ForecastOptions
}

func forecastPanel(ctx context.Context, r forecastPanelRequest) (*msv.Outlook, error) {
	return msv.Forecast(ctx, r.Input, r.ForecastOptions)
}
