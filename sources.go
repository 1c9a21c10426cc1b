// Package lab carries the library's sources and the chapters inside the optkit
// command, which therefore needs no checkout at run time. The library itself is
// [github.com/optkit-go/lab/optkit].
package lab

import "embed"

// Sources holds what a notebook cell compiles against, and the chapters.
//
//go:embed go.mod go.sum LICENSE internal optkit datasets notebooks
var Sources embed.FS
