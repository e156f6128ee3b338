//go:build js && wasm

// Package store is the library's backend in IndexedDB.
//
// go-indexeddb's Await hears only future events, so each request is awaited
// as soon as it is made, and never from a JavaScript callback. When its
// deadline passes it returns a nil error, so the deadline is checked apart.
package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"syscall/js"
	"time"

	"github.com/hack-pad/go-indexeddb/idb"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/library"
)

const (
	databaseName    = "volscope"
	databaseVersion = 1
	storeName       = "records"

	openDeadline        = 20 * time.Second
	transactionDeadline = 2 * time.Minute
)

// Open returns IndexedDB, or memory where that is missing or denied.
func Open() library.Backend {
	const consequence = "; saved items last only until the page or program closes, so export what you want to keep"
	if !js.Global().Get("IDBFactory").Truthy() {
		return library.Memory("there is no IndexedDB here" + consequence)
	}
	db, err := connect()
	if err != nil {
		return library.Memory(explain(err).Error() + consequence)
	}
	return &database{db}
}

func connect() (_ *idb.Database, err error) {
	defer func() { // idb.Global panics where even looking at indexedDB is denied
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	ctx, cancel := context.WithTimeout(context.Background(), openDeadline)
	defer cancel()
	// An error returned by the upgrade would end the program, so it is passed around the library.
	var upgradeErr error
	request, err := idb.Global().Open(ctx, databaseName, databaseVersion, func(db *idb.Database, _, _ uint) error {
		_, upgradeErr = db.CreateObjectStore(storeName, idb.ObjectStoreOptions{})
		return nil
	})
	db, err := await(ctx, request, err)
	return db, errors.Join(err, upgradeErr)
}

// await finishes a request that was made with the error err.
func await[T any](ctx context.Context, request interface {
	Await(context.Context) (T, error)
}, err error) (result T, _ error) {
	if err != nil {
		return result, err
	}
	if result, err = request.Await(ctx); err != nil {
		return result, err
	}
	return result, ctx.Err()
}

type database struct{ db *idb.Database }

func (*database) Status() library.Status { return library.Status{Backend: "indexeddb"} }

func (d *database) View(read func(library.Tx) error) error {
	return explain(d.transact(idb.TransactionReadOnly, read))
}

func (d *database) Update(write func(library.Tx) error) error {
	return explain(d.transact(idb.TransactionReadWrite, write))
}

func (d *database) transact(mode idb.TransactionMode, work func(library.Tx) error) error {
	txn, err := d.begin(mode)
	if err != nil {
		return err
	}
	objects, err := txn.ObjectStore(storeName)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), transactionDeadline)
	defer cancel()
	// Only the end of the transaction proves a write: Chromium reports a full quota no sooner.
	if err = work(transaction{ctx, objects}); err == nil {
		err = txn.Await(ctx)
	}
	if err != nil {
		_ = txn.Abort() // fails only if the transaction has already been aborted
	}
	return err
}

// begin connects again if need be: the connection closes when another tab
// upgrades or deletes the database, or the user clears the site's data.
func (d *database) begin(mode idb.TransactionMode) (*idb.Transaction, error) {
	options := idb.TransactionOptions{Mode: mode, Durability: idb.DurabilityStrict}
	if txn, err := d.db.TransactionWithOptions(options, storeName); err == nil {
		return txn, nil
	}
	db, err := connect()
	if err != nil {
		return nil, err
	}
	d.db = db
	return db.TransactionWithOptions(options, storeName)
}

// explain gives a browser's error a code and a remedy. The exception's name is
// sought in the text, as errors.Is misses those that were thrown at once.
func explain(err error) error {
	var known *fault.Error
	switch {
	case err == nil, errors.As(err, &known):
		return err
	case errors.Is(err, context.DeadlineExceeded):
		return fault.New(library.Unavailable, "the browser's storage did not answer; close other tabs of this site and try again")
	case strings.Contains(err.Error(), "QuotaExceededError"):
		return fault.New(library.Quota, "the browser's storage is full, so this was not saved; earlier items are intact: delete some of them or free disk space")
	case strings.Contains(err.Error(), "VersionError"):
		return fault.New(library.Unavailable, "a newer Volscope, perhaps in another tab, has upgraded the storage; reload this page")
	}
	return fault.New(library.Unavailable, "the browser's storage is denied or has failed (%v); check that this site may store data", err)
}
