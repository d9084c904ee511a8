package kernel

// TwoProduct returns n m rounded, and what that rounding lost. No compiler may fuse the first into a sum. These are the
// only fused operations that scalar code has. It needs no hardware for them, since Dekker's method gives the same.
func (n *Node) TwoProduct(m *Node) (rounded, lost *Node) {
	rounded = n.op(MulAdd, n.Type, m, n.Number(0))
	return rounded, n.op(MulSub, n.Type, m, rounded)
}
