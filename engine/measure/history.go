package measure

// History keeps the latest items in fixed memory. The zero History keeps none.
type History[T any] struct {
	items []T
	next  int
}

// NewHistory returns a History of the latest size items.
func NewHistory[T any](size int) History[T] {
	return History[T]{items: make([]T, 0, size)}
}

// Add stores item, dropping the oldest when full. It never allocates.
func (h *History[T]) Add(item T) {
	switch {
	case len(h.items) < cap(h.items):
		h.items = append(h.items, item)
	case len(h.items) > 0:
		h.items[h.next] = item
		h.next = (h.next + 1) % len(h.items)
	}
}

// Len returns the number of items held.
func (h *History[T]) Len() int { return len(h.items) }

// At returns item i, counted from the oldest. It is valid until the next Add.
func (h *History[T]) At(i int) *T { return &h.items[(h.next+i)%len(h.items)] }

// Back returns item i, counted back from the newest, which is 0.
func (h *History[T]) Back(i int) *T { return h.At(len(h.items) - 1 - i) }

// Copy returns the items, oldest first, in a new slice.
func (h *History[T]) Copy() []T {
	out := make([]T, 0, len(h.items))
	return append(append(out, h.items[h.next:]...), h.items[:h.next]...)
}

// Reset forgets every item.
func (h *History[T]) Reset() { h.items, h.next = h.items[:0], 0 }
