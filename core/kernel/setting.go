package kernel

// Setting returns a word of a vector loop that is the same in every lane and turn. The loop reads it from a place in
// an array of settings.
func (b *Builder) Setting(name string, place int) *Node {
	return b.intern(Node{Op: Param, Type: b.Word, Name: name, Value: uint64(place + 1)})
}

// SettingPlace returns the place of a Setting, and false for any other node.
func (n *Node) SettingPlace() (place int, ok bool) {
	return int(n.Value) - 1, n.Op == Param && n.Value != 0
}

// IsInvariant reports whether n is known before a loop starts: a constant or a Setting.
func (n *Node) IsInvariant() bool {
	_, isSetting := n.SettingPlace()
	return isSetting || n.Op == Const
}

// ShiftsByConstant reports whether n is a shift whose count can be part of the instruction.
func (n *Node) ShiftsByConstant() bool { return (n.Op == Shl || n.Op == Shr) && n.Args[1].Op == Const }
