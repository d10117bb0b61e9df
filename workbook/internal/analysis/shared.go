package analysis

// Shared is input that several analyses need, such as the discount curve. It is
// loaded, and its issues are reported, once in a run.
type Shared[T any] struct {
	load func(*Run) (T, bool)
}

// sharedKey is any *Shared, and sharedValue what it loaded.
type (
	sharedKey   interface{ isShared() }
	sharedValue interface{ isLoaded() }
)

func (*Shared[T]) isShared() {}
func (loaded[T]) isLoaded()  {}

// NewShared declares shared input. load returns false after recording an error.
func NewShared[T any](load func(*Run) (T, bool)) *Shared[T] { return &Shared[T]{load} }

type loaded[T any] struct {
	value T
	ok    bool
}

// Get gives the input, and whether it is fit to use.
func (s *Shared[T]) Get(r *Run) (T, bool) {
	l, done := r.shared[s].(loaded[T])
	if !done {
		faults := r.Settings.Faults()
		l.value, l.ok = s.load(r)
		l.ok = l.ok && r.Settings.Faults() == faults
		r.shared[s] = l
	}
	if !l.ok {
		r.faults++
	}
	return l.value, l.ok
}

// Loaded gives the input if some analysis has asked for it and it was fit to use. It loads nothing.
func (s *Shared[T]) Loaded(r *Run) (T, bool) {
	l, _ := r.shared[s].(loaded[T])
	return l.value, l.ok
}
