// Package pca holds the engines of sparse and robust principal components. Each
// runs accelerated ADMM on its data divided by a power of two, and yields iterates
// until it is told to stop. Matrices are row-major slices, and must be finite.
package pca
