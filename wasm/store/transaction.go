//go:build js && wasm

package store

import (
	"context"
	"syscall/js"

	"github.com/hack-pad/go-indexeddb/idb"

	"github.com/volscope/volscope/wasm/internal/jsbytes"
)

// transaction implements library.Tx. Writes are not awaited: if one fails, so does the transaction.
type transaction struct {
	ctx     context.Context
	objects *idb.ObjectStore
}

func (t transaction) Get(key string) ([]byte, error) {
	request, err := t.objects.Get(js.ValueOf(key))
	value, err := await(t.ctx, request, err)
	switch {
	case err != nil, value.IsUndefined():
		return nil, err
	case !jsbytes.Is(value):
		return []byte{}, nil // present, but it will not pass for a record
	}
	return jsbytes.ToGo(value), nil
}

func (t transaction) Keys(prefix string) ([]string, error) {
	span, err := idb.NewKeyRangeBound(js.ValueOf(prefix), js.ValueOf(prefix+"\uffff"), false, false)
	if err != nil {
		return nil, err
	}
	request, err := t.objects.GetAllKeysRange(span, 0)
	values, err := await(t.ctx, request, err)
	keys := make([]string, len(values))
	for i, value := range values {
		keys[i] = value.String()
	}
	return keys, err
}

func (t transaction) Put(key string, value []byte) error {
	_, err := t.objects.PutKey(js.ValueOf(key), jsbytes.ToJS(value))
	return err
}

func (t transaction) Delete(key string) error {
	_, err := t.objects.Delete(js.ValueOf(key))
	return err
}
