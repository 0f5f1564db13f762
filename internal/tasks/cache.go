package tasks

import (
	"slices"
	"sync"
	"time"
)

const (
	cacheEntries = 16
	cacheBytes   = 256 << 20
	cacheLife    = 2 * time.Minute
)

// cache keeps the values that were put last, within the limits above. The very last stays
// whatever its size, since it is the costliest to make again. The zero value is empty.
type cache[K comparable, V any] struct {
	mutex   sync.Mutex
	entries []cacheEntry[K, V] // oldest first
}

type cacheEntry[K comparable, V any] struct {
	key   K
	value V
	bytes int
	used  time.Time
}

func (c *cache[K, V]) put(key K, value V, bytes int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries = slices.DeleteFunc(c.entries, func(e cacheEntry[K, V]) bool { return e.key == key })
	c.entries = append(c.entries, cacheEntry[K, V]{key, value, bytes, time.Now()})
	oldest := len(c.entries) - 1
	for ; oldest > 0 && len(c.entries)-oldest < cacheEntries; oldest-- {
		if bytes += c.entries[oldest-1].bytes; bytes > cacheBytes {
			break
		}
	}
	c.entries = slices.Delete(c.entries, 0, oldest)
}

// find returns a value whose key matches.
func (c *cache[K, V]) find(matches func(K) bool) (value V, found bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, e := range c.entries {
		if matches(e.key) {
			return e.value, true
		}
	}
	return value, false
}

// take removes a value and returns it.
func (c *cache[K, V]) take(key K) (value V, found bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries = slices.DeleteFunc(c.entries, func(e cacheEntry[K, V]) bool {
		if e.key == key {
			value, found = e.value, true
		}
		return e.key == key
	})
	return value, found
}

func (c *cache[K, V]) clear() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries = nil
}

// expire lets an idle worker give its memory back.
func (c *cache[K, V]) expire() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries = slices.DeleteFunc(c.entries, func(e cacheEntry[K, V]) bool { return time.Since(e.used) > cacheLife })
}
