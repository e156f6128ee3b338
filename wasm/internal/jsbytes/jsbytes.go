//go:build js && wasm

// Package jsbytes copies bytes between Go and JavaScript.
package jsbytes

import "syscall/js"

var uint8Array = js.Global().Get("Uint8Array")

// Is reports whether a value is a Uint8Array.
func Is(value js.Value) bool { return value.InstanceOf(uint8Array) }

// ToGo copies a Uint8Array.
func ToGo(array js.Value) []byte {
	bytes := make([]byte, array.Length())
	js.CopyBytesToGo(bytes, array)
	return bytes
}

// ToJS copies bytes to a new Uint8Array.
func ToJS(bytes []byte) js.Value {
	array := uint8Array.New(len(bytes))
	js.CopyBytesToJS(array, bytes)
	return array
}
