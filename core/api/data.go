package api

import (
	"context"

	"github.com/volscope/volscope/core/series"
	"github.com/volscope/volscope/core/table"
)

func init() {
	register("read", read)
	register("returns", returns)
	register("join", join)
}

type readRequest struct {
	Input []byte `wire:",required"`
	table.Options
}

func read(_ context.Context, r readRequest) (series.Dataset, error) {
	return table.Read(r.Input, r.Options)
}

type returnsRequest struct {
	Dataset series.Dataset `wire:",required"`
	series.ReturnOptions
}

func returns(_ context.Context, r returnsRequest) (*series.Returns, error) {
	return r.Dataset.Returns(r.ReturnOptions)
}

type joinRequest struct {
	Datasets []series.Dataset `wire:",required"`
	series.JoinOptions
}

func join(_ context.Context, r joinRequest) (series.Dataset, error) {
	return series.Join(r.Datasets, r.JoinOptions)
}
