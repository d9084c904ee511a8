package complex

func Product(z, w complex128) complex128 { return z * w } // want `complex multiplication may fuse its products; no automatic fix`

func Quotient(z, w complex64) complex64 {
	z /= w // want `complex division`
	return z
}

func Generic[T ~complex64 | ~float32](z T) bool { return z*z == z } // want `complex multiplication`
