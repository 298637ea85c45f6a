package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// Nearly all that a translation allocates stays live to its end, so Go's default, to collect each
// time the heap doubles from 4 MB, marks the same model again and again and frees little. We collect
// only once the heap passes what the inputs in flight are expected to need, and from there on often
// enough to keep the peak near the live size. An indexed source outgrows any such estimate. It gets
// Go's default back while its heap is small, and less room from there on.
const (
	leastHeap         = 64 << 20
	largeHeap         = 224 << 20 // see freeLargeHeap
	heapPerInputByte  = 18
	leastPerInputByte = 11 // what reading a scalar model takes
	tightGrowth       = 20 // percent
	largeGrowth       = 30
	usualGrowth       = 100
	usualRoom         = 128 << 20 // the most garbage that the usual growth may leave
	firstGoal         = 4 << 20   // Go's goal at a growth of 100 percent, before its first collection
)

var heap struct {
	sync.Mutex
	translations int
	inputBytes   int
	paged        sync.Once
	watching     bool
}

// reserveHeap makes room for the translation of an input, until release is called.
// A user who sets GOGC keeps Go's own behaviour.
func reserveHeap(inputBytes int) (release func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	if bytes := leastPerInputByte * inputBytes; bytes > leastHeap {
		heap.paged.Do(func() { preferHugePages(bytes) })
	}
	setHeapGoal(1, inputBytes)
	return func() { setHeapGoal(-1, -inputBytes) }
}

func setHeapGoal(moreTranslations, moreInputBytes int) {
	heap.Lock()
	defer heap.Unlock()
	heap.translations += moreTranslations
	heap.inputBytes += moreInputBytes
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	live, expected := float64(max(sample[0].Value.Uint64(), firstGoal)), heapPerInputByte*float64(heap.inputBytes)
	leastGrowth := tightGrowth
	if live > 2*expected || expected < largeHeap {
		leastGrowth = min(max(int(100*usualRoom/live), largeGrowth), usualGrowth)
	}
	debug.SetGCPercent(max(int(100*(max(leastHeap, expected)/live-1)), leastGrowth))
	if !heap.watching {
		heap.watching = true
		afterCollection(struct{}{})
	}
}

// afterCollection has the goal set again after each collection, which changes the live size.
func afterCollection(struct{}) {
	runtime.AddCleanup(new(*int), func(struct{}) {
		setHeapGoal(0, 0)
		afterCollection(struct{}{})
	}, struct{}{})
}

// freeLargeHeap collects between two passes, where least is live, and gives the memory back: the next pass's
// large arrays would not fit in its gaps. For a small heap, or beside other translations, that is not worth the time.
func freeLargeHeap() {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	heap.Lock()
	alone := heap.translations == 1
	heap.Unlock()
	if alone && sample[0].Value.Uint64() > largeHeap {
		debug.FreeOSMemory()
	}
}
