// Package optkit does first-order convex optimisation.
package optkit
