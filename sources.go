// Package lab carries the library's sources and the chapters inside the optkit
// command, which therefore needs no checkout at run time. The library itself is
// [github.com/optkit-go/lab/optkit].
package lab

import "embed"

// Sources holds the chapters, and what their cells compile against or build.
//
//go:embed go.mod go.sum LICENSE internal optkit datasets notebooks cmd/optkit-mpi
var Sources embed.FS
