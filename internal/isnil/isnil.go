// Package isnil recognises a nil argument inside an interface.
package isnil

import (
	"reflect"

	"gonum.org/v1/gonum/mat"
)

// Value reports whether v is nil, a nil pointer or function, or the transpose of one.
func Value(v any) bool {
	if t, ok := v.(mat.Transpose); ok {
		return Value(t.Matrix)
	}
	r := reflect.ValueOf(v)
	return v == nil || (r.Kind() == reflect.Pointer || r.Kind() == reflect.Func) && r.IsNil()
}
