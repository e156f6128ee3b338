// Package wire is the message format between JavaScript and Go, and between
// workers. It is JSON's data model plus byte and float arrays, in binary, so
// that NaN survives and a series is copied as one block.
//
// A value is a tag byte and a body; counts are uint32, all little-endian:
//
//	0 null   1 false   2 true   3 float64   4 string (count, UTF-8)
//	5 list (count, values)      6 object (count, then untagged string and value pairs)
//	7 Float64Array (count, float64s)        8 Uint8Array (count, bytes)
//
// A struct field travels under its name in lower camel case (LogLik as logLik,
// AIC as aic) unless a tag `wire:"name,flags"` says otherwise. The name "-"
// leaves it out, and embedded structs are flattened. The flags are:
//
//	omitempty  not sent when zero or empty
//	required   refused when absent
//	plain      floats are sent as a list, which JSON.stringify keeps intact
//	inline     an `any` field whose members join its parent's
package wire

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"unicode"
)

const (
	tagNull byte = iota
	tagFalse
	tagTrue
	tagNumber
	tagString
	tagList
	tagObject
	tagFloats
	tagBytes
)

// maxExactInteger is the largest whole number that a float64 holds exactly.
const maxExactInteger = 1 << 53

type field struct {
	name                               string
	index                              []int
	omitEmpty, required, plain, inline bool
}

var fieldCache sync.Map // reflect.Type -> []field

func fieldsOf(t reflect.Type) []field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]field)
	}
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		tag := strings.Split(f.Tag.Get("wire"), ",")
		if !f.IsExported() || tag[0] == "-" || f.Anonymous && f.Type.Kind() == reflect.Struct {
			continue
		}
		name, flags := tag[0], tag[1:]
		if name == "" {
			name = lowerCamel(f.Name)
		}
		fields = append(fields, field{
			name:      name,
			index:     f.Index,
			omitEmpty: slices.Contains(flags, "omitempty"),
			required:  slices.Contains(flags, "required"),
			plain:     slices.Contains(flags, "plain"),
			inline:    slices.Contains(flags, "inline"),
		})
	}
	fieldCache.Store(t, fields)
	return fields
}

// lowerCamel lowers the first word of a name: PValue is pValue, ESTest is esTest.
func lowerCamel(name string) string {
	capitals := strings.IndexFunc(name, unicode.IsLower)
	switch {
	case capitals < 0:
		capitals = len(name)
	case capitals > 1:
		capitals--
	}
	return strings.ToLower(name[:capitals]) + name[capitals:]
}

func isEmpty(v reflect.Value) bool {
	if kind := v.Kind(); kind == reflect.Slice || kind == reflect.Map {
		return v.Len() == 0
	}
	return v.IsZero()
}

// Given lists the wire names of a struct's fields that are not zero or empty.
func Given(value any) []string {
	v := reflect.Indirect(reflect.ValueOf(value))
	var names []string
	for _, f := range fieldsOf(v.Type()) {
		if !isEmpty(v.FieldByIndex(f.index)) {
			names = append(names, f.name)
		}
	}
	return names
}

// Has reports whether the struct T has a field with this wire name.
func Has[T any](name string) bool {
	return slices.ContainsFunc(fieldsOf(reflect.TypeFor[T]()), func(f field) bool { return f.name == name })
}
