package parallel

import (
	"context"
	"errors"
	"runtime"
	"testing"
)

func TestFoldAddsInOrder(t *testing.T) {
	want := 0
	err := Fold(t.Context(), 500, Options{Threads: 7}, func(_, block int) int { runtime.Gosched(); return block }, func(block int) {
		if block != want {
			t.Errorf("got block %d, want %d", block, want)
		}
		want++
	})
	if err != nil || want != 500 {
		t.Errorf("added %d blocks, error %v", want, err)
	}
}

func TestEachStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	done := 0
	err := Each(ctx, 1000, Options{Threads: 1}, func(_, _ int) { done++; cancel() })
	if !errors.Is(err, context.Canceled) || done != 1 {
		t.Errorf("did %d blocks, error %v", done, err)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if p := recover(); p != "broken" {
			t.Errorf("recovered %v", p)
		}
	}()
	_ = Each(t.Context(), 10, Options{}, func(_, _ int) { panic("broken") })
}
