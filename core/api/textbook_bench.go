//go:build bench

package api

import (
	"context"

	"github.com/volscope/volscope/core/family"
	"github.com/volscope/volscope/core/internal/textbook"
)

func init() {
	register("textbookLogLik", func(_ context.Context, r modelRequest) (float64, error) {
		in, err := family.PrepareSV(r.Model, r.Data, r.Params)
		if err != nil {
			return 0, err
		}
		return textbook.New(in.Model, in.Params, in.Data, 200, 5).Forward(nil), nil
	})
}
