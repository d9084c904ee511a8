package rounding

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// DecodeEveryday is DecodeNormal.
//
// Deprecated: use DecodeNormal.
func DecodeEveryday(b *kernel.Builder, code, x *kernel.Node) (value, serves *kernel.Node) {
	return DecodeNormal(b, code, x)
}

// EncodeEveryday is EncodeNormal.
//
// Deprecated: use EncodeNormal.
func EncodeEveryday(b *kernel.Builder, code, v, mode *kernel.Node) (pattern, serves *kernel.Node) {
	return EncodeNormal(b, code, v, mode)
}

// EdgeSpacing is BoundarySpacing.
//
// Deprecated: use BoundarySpacing.
func EdgeSpacing(f format.Format, arith kernel.Type) uint64 { return BoundarySpacing(f, arith) }
