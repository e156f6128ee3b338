package api

import (
	"context"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/library"
)

// The bridge builds datasets.*, fits.* and the rest from these. Content passes
// through already encoded, so it comes back exactly as it was saved.
func init() {
	registerStorage("status", func(l library.Library, _ struct{}) (library.Status, error) { return l.Status(), nil })
	registerStorage("save", func(l library.Library, r itemRequest) (library.Entry, error) {
		return l.Save(r.Shelf, r.Name, r.Content)
	})
	registerStorage("get", func(l library.Library, r itemRequest) (library.Item, error) { return l.Get(r.Shelf, r.ID) })
	registerStorage("list", func(l library.Library, r itemRequest) ([]library.Entry, error) { return l.List(r.Shelf) })
	registerStorage("rename", func(l library.Library, r itemRequest) (library.Entry, error) { return l.Rename(r.Shelf, r.ID, r.Name) })
	registerStorage("delete", func(l library.Library, r itemRequest) (any, error) { return nil, l.Delete(r.Shelf, r.ID) })
	registerStorage("export", func(l library.Library, _ struct{}) (library.Export, error) { return l.Export() })
	registerStorage("import", func(l library.Library, r struct{ Bytes []byte }) (int, error) { return l.Import(r.Bytes) })
}

type itemRequest struct {
	Shelf   library.Shelf
	ID      string
	Name    string
	Content []byte
}

type storageKey struct{}

// WithStorage returns a context whose storage operations use the backend that
// open returns. Other operations never call it.
func WithStorage(ctx context.Context, open func() library.Backend) context.Context {
	return context.WithValue(ctx, storageKey{}, open)
}

func registerStorage[Request, Result any](name string, run func(library.Library, Request) (Result, error)) {
	register("storage."+name, func(ctx context.Context, r Request) (result Result, _ error) {
		open, ok := ctx.Value(storageKey{}).(func() library.Backend)
		if !ok {
			return result, fault.New(library.Unavailable, "this program has no storage; see api.WithStorage")
		}
		return run(library.Library{Backend: open()}, r)
	})
}
