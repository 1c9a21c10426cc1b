// Package kernel holds the dense linear algebra under optkit's models.
//
// Matrices are row-major with a leading dimension, and the routines take the
// arguments of their BLAS namesakes, less the increments. As in BLAS, beta = 0
// overwrites the output whatever it held, and alpha = 0 leaves the inputs
// unread. A slice that is too short for its dimensions causes a panic.
//
// Large calls are threaded. Work is divided by shape alone, so a result does
// not depend on scheduling or on the number of cores. It may differ in the last
// bits between instruction sets. Once warm, no call allocates.
package kernel
