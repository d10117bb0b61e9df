package watch

import (
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
)

const (
	beatEvery = 2 * time.Second // between writings of the status file
	maxListed = 100             // workbooks in the status file's queue
)

// The states of the watcher and of a job. A job that cannot go on has the reason as its state.
const (
	stateWatching    = "watching"
	stateStopped     = "stopped"
	stateQueued      = "queued"
	stateCalculating = "calculating"
)

// answer is a result that was written, as the log and the status file tell of it.
type answer struct {
	Time    time.Time     `json:"time"`
	File    string        `json:"file"`
	SHA256  string        `json:"sha256"`
	Joined  []hashedFile  `json:"joined,omitempty"` // the further CSV files of the workbook
	Result  string        `json:"result"`
	Outcome string        `json:"outcome"`
	Status  string        `json:"status"`
	Took    time.Duration `json:"-"`
}

type hashedFile struct {
	File   string `json:"file"`
	SHA256 string `json:"sha256"`
}

func newAnswer(paths []string, files []pipeline.File, target string, result *pipeline.Result, took time.Duration) *answer {
	a := &answer{
		Time: time.Now(), File: paths[0], SHA256: files[0].Hash(),
		Result: target, Outcome: "calculated", Status: result.Report.Status(), Took: took,
	}
	for i := 1; i < len(paths); i++ {
		a.Joined = append(a.Joined, hashedFile{File: paths[i], SHA256: files[i].Hash()})
	}
	if result.IsRefusal() {
		a.Outcome = "refused"
	} else if result.HasErrors() {
		a.Outcome = "errors"
	}
	return a
}

// board holds what the status file says beyond the jobs.
type board struct {
	started  time.Time
	lastBeat time.Time
	failing  bool // the last writing failed

	mu       sync.Mutex
	answered int
	last     *answer
}

// announce logs an answer, and notes it for the status file.
func (w *watcher) announce(a *answer) {
	log := w.Log
	if len(a.Joined) > 0 {
		log = log.With("joined", a.Joined)
	}
	log.Info("answered", "file", a.File, "result", a.Result, "status", a.Status, "took", a.Took.Round(time.Millisecond), "sha256", a.SHA256, "outcome", a.Outcome)
	w.board.mu.Lock()
	defer w.board.mu.Unlock()
	w.board.answered++
	w.board.last = a
}

func (j *job) setState(state string) { j.state.Store(&state) }

// status is the content of the status file.
type status struct {
	Time       time.Time `json:"time"`
	State      string    `json:"state"`
	Version    string    `json:"version"`
	PID        int       `json:"pid"`
	Folder     string    `json:"folder"`
	Started    time.Time `json:"started"`
	Unlisted   []string  `json:"unlisted_folders"`
	Memory     int64     `json:"memory_bytes"`
	Bound      int64     `json:"memory_bound_bytes"`
	Queued     int       `json:"queued"`
	Queue      []queued  `json:"queue"`
	Answered   int       `json:"answered"`
	LastAnswer *answer   `json:"last_answer"`
}

type queued struct {
	File  string    `json:"file"`
	Since time.Time `json:"since"`
	State string    `json:"state"`
}

func (w *watcher) status(state string) status {
	s := status{
		Time: time.Now(), State: state, Version: pipeline.Version, PID: os.Getpid(), Folder: w.root, Started: w.board.started,
		Unlisted: slices.AppendSeq([]string{}, maps.Keys(w.unlisted)), Bound: w.Memory, Queue: []queued{},
	}
	slices.Sort(s.Unlisted)
	if w.pool != nil {
		s.Memory = w.pool.held()
	}
	for path, j := range w.jobs {
		if !j.ended() || j.err != nil {
			s.Queue = append(s.Queue, queued{File: path, Since: j.since, State: *j.state.Load()})
		}
	}
	slices.SortFunc(s.Queue, func(a, b queued) int { return cmp.Or(a.Since.Compare(b.Since), cmp.Compare(a.File, b.File)) })
	s.Queued = len(s.Queue)
	s.Queue = s.Queue[:min(s.Queued, maxListed)]
	w.board.mu.Lock()
	defer w.board.mu.Unlock()
	s.Answered = w.board.answered
	s.LastAnswer = w.board.last
	return s
}

func (w *watcher) writeStatus(state string) error {
	if w.Status == "" {
		return nil
	}
	w.board.lastBeat = time.Now()
	return xlsx.Save(w.Status, 0o644, func(file io.Writer) error {
		encoder := json.NewEncoder(file)
		encoder.SetIndent("", "  ")
		return encoder.Encode(w.status(state))
	}, nil)
}

// beat writes the status file, and logs the first of a row of failures.
func (w *watcher) beat(state string) {
	err := w.writeStatus(state)
	if err != nil && !w.board.failing {
		w.Log.Warn("cannot write the status file; will keep trying", "file", w.Status, "reason", err)
	}
	w.board.failing = err != nil
}

// heartbeat writes the status file if that is due, and tells when it is due again. It is
// called between listings, so that a watcher which hangs on its folder stops beating.
func (w *watcher) heartbeat() <-chan time.Time {
	if w.Status == "" {
		return nil
	}
	if time.Since(w.board.lastBeat) >= beatEvery {
		w.beat(stateWatching)
	}
	return time.After(time.Until(w.board.lastBeat.Add(beatEvery)))
}
