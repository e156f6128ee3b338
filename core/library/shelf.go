package library

import (
	"fmt"
	"strings"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/wire"
	"github.com/volscope/volscope/core/series"
)

// Shelf is a kind of item.
type Shelf string

// The shelves. Downloads are a cache, and are left out of an export.
const (
	Datasets  Shelf = "datasets"
	Fits      Shelf = "fits"
	Settings  Shelf = "settings"
	Downloads Shelf = "downloads"
)

func (s Shelf) entryKey(id string) string   { return "entry/" + string(s) + "/" + id }
func (s Shelf) contentKey(id string) string { return "content/" + string(s) + "/" + id }

func (s Shelf) describe(name string) string {
	return fmt.Sprintf("the saved %s %q", strings.TrimSuffix(string(s), "s"), name)
}

// check refuses an item that does not belong on the shelf.
func (s Shelf) check(item Item) error {
	if err := checkName(item.Name); err != nil {
		return err
	}
	switch s {
	case Datasets:
		var content struct {
			Dataset  series.Dataset `wire:",required"`
			Original []byte
			Details  any
		}
		if err := wire.Unmarshal(item.Content, &content); err != nil {
			return err
		}
		return content.Dataset.Check()
	case Fits:
		return wire.Unmarshal(item.Content, &struct {
			Fit     map[string]any `wire:",required"`
			Details any
		}{})
	case Settings:
		return wire.Unmarshal(item.Content, &struct{ Value any }{})
	case Downloads:
		return wire.Unmarshal(item.Content, &struct{ Bytes []byte }{})
	}
	return fault.Option("there is no shelf named %q", s)
}

func checkName(name string) error {
	if strings.TrimSpace(name) == "" {
		return fault.Option("name is empty; give the item a name")
	}
	return nil
}
