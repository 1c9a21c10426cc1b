// Package cluster holds the collective steps that the ranks of a job take together.
package cluster

import (
	"bytes"
	"encoding/gob"
	"errors"
	"time"

	"github.com/optkit-go/lab/optkit"
)

// A Comm is one rank's link to the others. *mpi.Comm is one.
type Comm interface {
	optkit.AllReducer
	AllGather(data []byte) ([][]byte, error)
	Rank() int
	Size() int
}

// A SharedError is an error that every rank has, so that they can stop in
// good order and one can report it.
type SharedError struct{ error }

// Shared marks an error that every rank has reached from the same facts.
func Shared(err error) error {
	if err == nil {
		return nil
	}
	return SharedError{err}
}

// Gather returns every rank's value, in order of rank.
func Gather[T any](c Comm, value T) ([]T, error) {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(value); err != nil {
		return nil, err
	}
	parts, err := c.AllGather(data.Bytes())
	values := make([]T, len(parts))
	for i := 0; i < len(parts) && err == nil; i++ {
		err = gob.NewDecoder(bytes.NewReader(parts[i])).Decode(&values[i])
	}
	return values, err
}

// Agree returns, on every rank, the error of the first rank that has one.
func Agree(c Comm, local error) error {
	var message []byte
	if local != nil {
		message = []byte(local.Error())
	}
	messages, err := c.AllGather(message)
	for _, m := range messages {
		if len(m) > 0 {
			return Shared(errors.New(string(m)))
		}
	}
	return err
}

// Await runs work on every rank, and returns when all have finished or as soon
// as one fails. After an error, work may still be running on other ranks.
func Await(c Comm, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	var err error
	for {
		select {
		case err = <-done:
			done = nil
		case <-time.After(20 * time.Millisecond):
		}
		var busyFailed [2]float64
		if done != nil {
			busyFailed[0] = 1
		} else if err != nil {
			busyFailed[1] = 1
		}
		if lost := c.AllReduce(busyFailed[:]); lost != nil {
			return lost
		}
		if busyFailed[0] == 0 || busyFailed[1] > 0 {
			return Agree(c, err)
		}
	}
}
