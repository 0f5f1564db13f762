package tasks

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"fairenum/internal/engine/runner"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// bytesPerTerm is a rough size of a model together with the samplers' tables.
const bytesPerTerm = 64

// loadedSetup is a model made ready for sampling.
type loadedSetup struct {
	*runner.Setup
	model    *model.Model
	bytes    int
	external bool

	preparation time.Duration // what NewSetup took
	charged     atomic.Bool   // a run has been charged for that
}

func (s *loadedSetup) takePreparation() time.Duration {
	if s.charged.Swap(true) {
		return 0
	}
	return s.preparation
}

// setupCache spares a worker from loading a model for each job group, and for each run of it.
type setupCache struct {
	cache[store.InputKey, *loadedSetup]
	store   *store.Store
	loading singleflight.Group
}

func (c *setupCache) get(ctx context.Context, key store.InputKey) (*loadedSetup, error) {
	loaded, err, _ := c.loading.Do(fmt.Sprint(key), func() (_ any, err error) {
		s, found := c.find(func(known store.InputKey) bool { return known == key })
		if !found {
			if s, err = c.load(ctx, key); err != nil {
				return nil, err
			}
		}
		c.put(key, s, s.bytes)
		return s, nil
	})
	if errors.Is(err, context.Canceled) && ctx.Err() == nil { // it was loading for another run, which has stopped
		return c.get(ctx, key)
	}
	s, _ := loaded.(*loadedSetup)
	return s, err
}

func (c *setupCache) load(ctx context.Context, key store.InputKey) (*loadedSetup, error) {
	settings, err := key.ParseSettings()
	if err != nil {
		return nil, err
	}
	s := loadedSetup{external: settings.External()}
	if sibling, found := c.find(func(known store.InputKey) bool { return known.ModelID == key.ModelID }); found {
		s.model = sibling.model
	} else if s.model, err = c.store.LoadModel(ctx, key.ModelID); err != nil {
		return nil, err
	}
	s.bytes = bytesPerTerm * s.model.Size()
	recording, err := c.store.LoadRecording(ctx, key.RecordingID)
	if err != nil {
		return nil, err
	}
	if recording != nil {
		s.bytes += len(recording.States) + 8*len(recording.Counts)
	}
	began := time.Now()
	s.Setup, err = runner.NewSetup(ctx, s.model, settings, recording)
	s.preparation = time.Since(began)
	return &s, err
}
