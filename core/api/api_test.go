package api

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/wire"
	"github.com/volscope/volscope/core/work"
)

type pickRequest struct{ Index, Draws int }

func registerPick(t *testing.T) {
	register("pick", func(_ context.Context, r pickRequest) (string, error) { return []string{"first"}[r.Index], nil })
	t.Cleanup(func() { delete(operations, "pick") })
}

func TestCallRepliesWithAResultOrAnError(t *testing.T) {
	registerPick(t)
	type fields = map[string]any
	for _, c := range []struct {
		name    string
		request []byte
		code    fault.Code
		text    string
	}{
		{"pick", wire.Marshal(nil), "", "first"},
		{"pick", wire.Marshal(fields{"seed": 7}), "", "first"},
		{"pick", wire.Marshal(fields{"draws": 0}), fault.InvalidOption, "draws is 0"},
		{"pick", wire.Marshal(fields{"seed": "x"}), fault.InvalidOption, "seed must be"},
		{"pick", wire.Marshal(fields{"indx": 1}), fault.InvalidOption, `"indx"`},
		{"pick", wire.Marshal(fields{"index": 1}), fault.Internal, "out of range"},
		{"pick", []byte{0xff}, fault.InvalidData, "damaged"},
		{"pik", wire.Marshal(nil), fault.InvalidOption, `"pik"`},
		{"storage.status", wire.Marshal(nil), "storage", "no storage"},
	} {
		var reply struct {
			Result string
			Error  fault.Error
		}
		if err := wire.Unmarshal(Call(t.Context(), c.name, c.request), &reply); err != nil {
			t.Fatal(err)
		}
		if reply.Error.Code != c.code || !strings.Contains(reply.Result+reply.Error.Message, c.text) {
			t.Errorf("got %+v, want code %q and the text %q", reply, c.code, c.text)
		}
	}
}

func TestProgressIsThinnedButKeepsEndsAndPartials(t *testing.T) {
	const total, withPartial = 100_000, 777
	var sent []int
	ctx := WithProgress(t.Context(), func(message []byte) {
		var p work.Progress
		if err := wire.Unmarshal(message, &p); err != nil {
			t.Fatal(err)
		}
		sent = append(sent, p.Done)
	})
	for done := range total + 1 {
		p := work.Progress{Stage: "Counting", Done: done, Total: total}
		if done == withPartial {
			p.Partial = "so far"
		}
		if err := work.Report(ctx, p); err != nil {
			t.Fatal(err)
		}
	}
	if len(sent) > total/10 || sent[0] != 0 || sent[len(sent)-1] != total || !slices.Contains(sent, withPartial) {
		t.Errorf("%d reports were sent, beginning %v", len(sent), sent[:min(len(sent), 5)])
	}
}
