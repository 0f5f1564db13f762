package render

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mattn/go-runewidth"

	"fairenum/cmd/internal/watch"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

const (
	barCells = 16

	// Plain lines come ever more seldom, so that a night's log stays short.
	firstLineGap = time.Second
	lastLineGap  = time.Minute
)

// Progress shows how awaited runs are doing: redrawn in place on a terminal, and as occasional
// lines anywhere else. It is safe for concurrent use.
type Progress struct {
	mutex    sync.Mutex
	screen   *Screen
	drawn    int // lines above the cursor
	nextLine time.Duration
}

// NewProgress returns a display on out.
func NewProgress(out io.Writer) *Progress {
	return &Progress{screen: NewScreen(out), nextLine: firstLineGap}
}

// Show replaces the display.
func (p *Progress) Show(now watch.Snapshot) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	lines := progressLines(now)
	columns := p.screen.columns()
	if columns == 0 {
		if now.Elapsed >= p.nextLine {
			p.screen.Say("%s", lines[0].plain())
			p.nextLine = now.Elapsed + min(max(now.Elapsed/2, firstLineGap), lastLineGap)
		}
		return
	}
	texts := make([]string, len(lines))
	for i, line := range lines {
		texts[i] = line.fit(columns-1) + "\n" // a full line would wrap on some terminals
	}
	p.screen.write(p.erasure() + strings.Join(texts, ""))
	p.drawn = len(lines)
}

// Clear removes the display until the next Show.
func (p *Progress) Clear() { p.Interject(func(*Screen) {}) }

// Interject clears the display, and lets say write where it was.
func (p *Progress) Interject(say func(*Screen)) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.screen.write(p.erasure())
	p.drawn = 0
	say(p.screen)
}

// Write interjects a line of a log.
func (p *Progress) Write(line []byte) (int, error) {
	p.Interject(func(s *Screen) { s.Say("%s", strings.TrimSpace(string(line))) })
	return len(line), nil
}

func (p *Progress) erasure() string {
	return when(p.drawn > 0, fmt.Sprintf("\r\x1b[%dA\x1b[J", p.drawn))
}

// progressLine is a subject and some facts about it.
type progressLine struct {
	subject string
	done    float64 // the share of the bar that is filled; negative for no bar
	facts   []fact
}

// fact is a part of a line. On a narrow terminal, those of the lowest rank go first.
type fact struct {
	text string
	rank int
}

const barRank = 3

func progressLines(now watch.Snapshot) []progressLine {
	if now.Runs == 1 && len(now.Active) == 1 {
		return []progressLine{runProgress(&now.Active[0])}
	}
	ended := now.Runs - now.Unfinished()
	lines := []progressLine{{
		fmt.Sprintf("%s of %s ended", Count(ended), Plural(now.Runs, "run")),
		float64(ended) / float64(max(now.Runs, 1)),
		[]fact{{countsText(now.RunCounts), 4}, {Plural(now.States, "listed state"), 1}, {timeLeftText(now.SecondsLeft), 5}},
	}}
	for i := range now.Active {
		line := runProgress(&now.Active[i])
		line.subject, line.done = "  "+line.subject, -1
		lines = append(lines, line)
	}
	return lines
}

func runProgress(run *store.RunLine) progressLine {
	line := progressLine{subject: fmt.Sprint("run ", run.ID), done: -1}
	if run.Status != store.Running || run.Stalled || run.Reads == 0 {
		line.facts = append(line.facts, fact{Standing(run), 8})
	}
	if run.Objective != nil {
		line.facts = append(line.facts, fact{when(run.Count > 0, when(run.HasSet(), "≥ ")+BigPlural(run.Known(), "state")), 7},
			fact{fmt.Sprintf("%s %s", ObjectiveName(run.Kind, run.Maximize), run.Objective), 4})
	}
	line.facts = append(line.facts, fact{phaseText(run), 5})
	if share := run.ProofShare; share != nil && run.Purpose == engine.Proof {
		line.done = *share
	} else if share != nil {
		line.facts = append(line.facts, fact{fmt.Sprintf("proof %.0f%%", math.Floor(100**share)), 2})
	}
	if run.Purpose == engine.Sampling && run.Deadline > 0 {
		line.done = min(float64(run.Samples)/float64(run.Deadline), 1)
		line.facts = append(line.facts, fact{fmt.Sprintf("%s of %s", Count(run.Samples), Plural(run.Deadline, "sample")), 2})
	}
	line.facts = append(line.facts, fact{when(run.Reads > 0, Plural(run.Reads, "read")), 1}, fact{timeLeftText(run.SecondsLeft), 6})
	return line
}

func (l progressLine) plain() string {
	texts := make([]string, len(l.facts))
	for i, f := range l.facts {
		texts[i] = f.text
	}
	return l.subject + ": " + joined(texts...)
}

// fit returns as much of the line as fits in width cells.
func (l progressLine) fit(width int) string {
	facts := l.facts
	if l.done >= 0 {
		filled := int(l.done * barCells)
		facts = slices.Concat([]fact{{strings.Repeat("█", filled) + strings.Repeat("░", barCells-filled), barRank}}, facts)
	}
	for lowest := 0; ; lowest++ {
		parts := []string{l.subject}
		for _, f := range facts {
			if f.rank >= lowest && f.text != "" {
				parts = append(parts, f.text)
			}
		}
		if text := strings.Join(parts, columnGap); len(parts) == 1 || runewidth.StringWidth(text) <= width {
			return runewidth.Truncate(text, width, "")
		}
	}
}
