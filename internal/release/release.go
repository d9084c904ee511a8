// Package release holds the version that the command and the emitted build files state.
package release

// Version is that of this release.
const Version = "0.1.0"
