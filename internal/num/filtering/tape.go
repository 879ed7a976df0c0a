package filtering

import "dsgo/internal/num/linalg"

// A tape holds what the reverse pass needs of the forward one. A nil tape records nothing.
type tape struct {
	linalg.Arena
	segments     []segment
	observations []observation
	levels       []level
	absorptions  []absorption
	recursions   []recursion
}

type segmentKind int

const (
	ordinaryStep segmentKind = iota
	diffuseStep
	doubledRun
	chandrasekharRun
	stackedRun
)

// A segment is one period, or a run that a fast method took.
type segment struct {
	run
	kind      segmentKind
	mean, cov *linalg.Matrix // of the states before it; a doubled run has cov only if it is shifted

	update, innovation *linalg.Matrix // of an ordinary step, as the stepper has them
	directions         *linalg.Matrix // before a diffuse step
	reduced            reducedRun     // of a doubled run
	stack              *stack
	from               int // the first of the segment's observations or levels
}

// An observation is one series in a diffuse step.
type observation struct {
	series               int
	innovation, variance float64
	gain                 *linalg.Matrix
	covariance           *linalg.Matrix // finite, with the series, after the update; nil unless the variance is infinite
}

// A reducedRun is a run in the coordinates of the reduction, with the series whitened.
type reducedRun struct {
	kept        int
	exact       bool
	order       *linalg.Matrix // the states' numbers, as a row
	root, cross *linalg.Matrix
	basis       *linalg.Matrix
	loading     *linalg.Matrix // the series on the kept states
	onRest      *linalg.Matrix // the series, and then the kept states, on the known ones
	y, known    *linalg.Matrix
}

// A level is the blocks of one length, and their join in pairs if there was one.
type level struct {
	a, j          *linalg.Matrix
	wa, wc        *linalg.Matrix
	moves, slopes *linalg.Matrix // a row for each pair; the slopes are the second block's
	from          int            // the first of the level's absorptions

	at, jn *linalg.Matrix // a' and j, with the known states' rows below; the reverse pass sets them
}

// An absorption is one block's update of the states.
type absorption struct{ given, move, slope *linalg.Matrix }

// A recursion is one period of the Chandrasekhar recursions.
type recursion struct {
	rows, image         *linalg.Matrix
	update              *linalg.Matrix // top and the series' columns of the image, whitened
	root                *linalg.Matrix // of the square that whitened the next L
	rotation, unrotated *linalg.Matrix // if L was then truncated, what it was multiplied by, and what it had been
}

func (t *tape) reset() {
	if t == nil {
		return
	}
	t.recursions = t.recursions[:0]
	t.Release(linalg.Mark{})
	t.segments, t.observations, t.levels, t.absorptions = t.segments[:0], t.observations[:0], t.levels[:0], t.absorptions[:0]
}

func (t *tape) beginStep(s *stepper, period int) *segment {
	if t == nil {
		return nil
	}
	t.segments = append(t.segments, segment{run: run{period, period + 1, s.observed}, mean: t.Clone(s.mean), cov: t.Clone(s.cov)})
	return &t.segments[len(t.segments)-1]
}

func (t *tape) endStep(s *stepper, record *segment) {
	if p := len(s.observed); t != nil {
		record.update, record.innovation = t.Clone(s.joint.View(0, 0, p, p+s.states)), t.Clone(s.innovation)
	}
}

func (t *tape) beginDiffuse(d *diffuse, period int) {
	if t != nil {
		t.segments = append(t.segments, segment{
			run: run{first: period}, kind: diffuseStep, from: len(t.observations),
			mean: t.Clone(d.mean), cov: t.Clone(d.cov), directions: t.Clone(d.directions),
		})
	}
}

func (t *tape) addObservation(d *diffuse, series int, innovation, variance float64, infinite bool) {
	if t == nil {
		return
	}
	o := observation{series: series, innovation: innovation, variance: variance, gain: t.New(1, len(d.gain))}
	if copy(o.gain.Row(0), d.gain); infinite {
		o.covariance = t.Clone(d.joint.RowRange(series, series+1))
		o.covariance.AddScaled(-d.joint.At(series, series), o.gain)
	}
	t.observations = append(t.observations, o)
}

func (t *tape) beginDoubling(d *doubler, r run) {
	if t == nil {
		return
	}
	w := d.reduction
	p, n, k := len(r.observed), d.states, w.kept
	reduced := reducedRun{
		kept: k, exact: d.exact, order: t.New(1, n), root: t.Clone(w.equations.View(0, 0, p, p)), cross: t.Clone(w.cross),
		basis: t.Clone(w.basis), loading: t.Clone(w.loading), onRest: t.New(p+k, n-k),
		y: t.Clone(w.y), known: t.Clone(w.known.View(0, 0, n-k, w.y.Cols)),
	}
	for j, i := range w.order {
		reduced.order.Data[j] = float64(i)
	}
	reduced.onRest.RowRange(0, p).Copy(w.onRest(w.onStates))
	reduced.onRest.RowRange(p, p+k).Copy(w.onRest(w.a))
	t.segments = append(t.segments, segment{run: r, kind: doubledRun, reduced: reduced, from: len(t.levels)})
	if d.shifted {
		t.segments[len(t.segments)-1].cov = t.Clone(d.cov)
	}
	t.addLevel(d.block)
}

func (t *tape) dropDoubling() {
	if t != nil {
		last := len(t.segments) - 1
		from := t.segments[last].from
		t.segments, t.absorptions, t.levels = t.segments[:last], t.absorptions[:t.levels[from].from], t.levels[:from]
	}
}

func (t *tape) addLevel(b block) {
	if t != nil {
		t.levels = append(t.levels, level{a: t.Clone(b.a), j: t.Clone(b.j), from: len(t.absorptions)})
	}
}

func (t *tape) addJoin(d *doubler, moves, slopes *linalg.Matrix) {
	if t == nil {
		return
	}
	l := &t.levels[len(t.levels)-1]
	if l.wa, l.moves, l.slopes = l.a, t.Clone(moves), t.Clone(slopes); !d.exact {
		l.wa, l.wc = t.Clone(&d.wa), t.Clone(&d.wc)
	}
}

func (t *tape) addAbsorption(given, move, slope *linalg.Matrix) {
	if t != nil {
		t.absorptions = append(t.absorptions, absorption{t.Clone(given), t.Clone(move), t.Clone(slope)})
	}
}

func (t *tape) addStack(k *stack, cov *linalg.Matrix) {
	if t != nil {
		t.segments = append(t.segments, segment{run: run{first: k.first}, kind: stackedRun, stack: k, cov: t.Clone(cov)})
	}
}

func (t *tape) beginChandrasekhar(c *chandrasekhar, r run) {
	if t != nil {
		t.segments = append(t.segments, segment{run: r, kind: chandrasekharRun, cov: t.Clone(c.cov)})
	}
}

func (t *tape) addRecursion(rows, image, top *linalg.Matrix) {
	if t == nil {
		return
	}
	p, at := top.Rows, linalg.Pad(top.Cols)
	update := t.New(p, at+image.Rows)
	update.View(0, 0, p, top.Cols).Copy(top)
	update.View(0, at, p, image.Rows).Transpose(image.View(0, 0, image.Rows, p))
	update.Whiten(0)
	t.recursions = append(t.recursions, recursion{rows: t.Clone(rows), image: t.Clone(image), update: update})
}

func (t *tape) addRoot(root *linalg.Matrix) {
	if t != nil {
		t.recursions[len(t.recursions)-1].root = t.Clone(root)
	}
}

func (t *tape) addRotation(rotation, unrotated *linalg.Matrix) {
	if t != nil {
		last := &t.recursions[len(t.recursions)-1]
		last.rotation, last.unrotated = t.Clone(rotation), t.Clone(unrotated)
	}
}
