// Package tape records the arithmetic of an interpreted run, and replays it at other inputs without the interpreter.
//
// A number that depends on the inputs is traced: it stands in the interpreter's arrays as a NaN whose payload names a
// register (NaN boxing). Code that only moves numbers about therefore needs no change and leaves nothing on the tape.
// Wherever a traced number decides what the interpreter does next, the tape gets a guard. The runs recorded so far form a
// tree that branches at the guards, and a replay that leaves the tree is a miss, which the caller records in turn.
// Recording and replaying do the same operations in the same order, so their results agree bit for bit.
package tape

import "math"

// A Tape holds the registers of some routines. It serves one goroutine. The zero value computes without recording.
type Tape struct {
	// Limit bounds the registers and blocks. A run that needs more goes on unrecorded.
	Limit int

	registers []float64
	blocks    int
	complexes []complex128

	at       *block // where the recording stands; nil if there is none
	position int    // in that block's code
}

// A Routine is the tree of the recorded runs of one function.
type Routine struct {
	inputs []int32
	entry  block
}

// A Result is how a run ended.
type Result struct {
	Outputs []float64 // to be read with Value
	Err     error
	Steps   int // what the run cost the interpreter
}

// A Step is a computation that the tape cannot look into. Its outcome stands for all about it but its numbers, such as
// their count. It reports false if it cannot be replayed.
type Step func() (outcome uint64, numbers []float64, ok bool)

type instruction struct {
	op       *Operation
	to, a, b int32
}

// A block is straight code. It ends in a result, or in arms, of which the step or else the guarded register picks one.
type block struct {
	code    []instruction
	result  *Result
	arms    []arm
	guarded int32
	step    Step
	routine *Routine // that the step runs
}

type arm struct {
	outcome uint64
	outputs []int32 // the registers of a step's numbers
	next    *block
}

func (b *block) find(outcome uint64) *arm {
	for i := range b.arms {
		if b.arms[i].outcome == outcome {
			return &b.arms[i]
		}
	}
	return nil
}

// Recording reports whether a run is being recorded.
func (t *Tape) Recording() bool { return t.at != nil }

// Abandon ends the recording of the current run and of those around it. Traced numbers keep their values.
func (t *Tape) Abandon() { t.at = nil }

// Full reports whether the tape has reached its limit.
func (t *Tape) Full() bool { return len(t.registers)+16*t.blocks >= t.Limit }

// grow reports whether the recording may add to the tape, and abandons it if not.
func (t *Tape) grow() bool {
	if t.Full() {
		t.Abandon()
	}
	return t.Recording()
}

func (t *Tape) newRegister(x float64) int32 {
	t.registers = append(t.registers, x)
	return int32(len(t.registers) - 1)
}

func (t *Tape) newRegisters(values []float64) []int32 {
	registers := make([]int32, len(values))
	for i, x := range values {
		registers[i] = t.newRegister(x)
	}
	return registers
}

// load puts values in registers, and returns them as traced numbers.
func (t *Tape) load(registers []int32, values []float64) []float64 {
	traced := make([]float64, len(values))
	for i, r := range registers {
		t.registers[r], traced[i] = values[i], box(tracedTag, r)
	}
	return traced
}

// Value gives the number that x stands for in the current run.
func (t *Tape) Value(x float64) float64 {
	if IsTraced(x) && int(payload(x)) < len(t.registers) {
		return t.registers[payload(x)]
	}
	return x
}

// Apply computes an operation, and records it if its result depends on the inputs.
func (t *Tape) Apply(op *Operation, a, b float64) float64 {
	x := t.compute(op, t.Value(a), t.Value(b))
	// A complex number lives only as long as its run, so even a constant one is computed afresh.
	if !t.Recording() || !IsTraced(a) && !IsTraced(b) && !IsComplex(x) {
		return x
	}
	if t.position == len(t.at.code) {
		if !t.grow() {
			return x
		}
		t.at.code = append(t.at.code, instruction{op, t.newRegister(x), t.operand(a), t.operand(b)})
	}
	to := t.at.code[t.position].to
	t.position++
	t.registers[to] = x
	return box(tracedTag, to)
}

func (t *Tape) operand(x float64) int32 {
	if IsTraced(x) {
		return int32(payload(x))
	}
	return t.newRegister(x)
}

// Guard gives the value of x, and makes the rest of the recording hold for that value only. A complex number gives NaN.
func (t *Tape) Guard(x float64) float64 {
	value := plain(t.Value(x))
	if t.Recording() && IsTraced(x) {
		t.at.guarded = int32(payload(x))
		t.branch(math.Float64bits(value), nil)
	}
	return value
}

// Call records a step that the caller has just carried out, and returns its numbers traced.
func (t *Tape) Call(step Step, outcome uint64, numbers []float64) []float64 {
	if t.Recording() && t.at.step == nil {
		t.at.step = step
	}
	if t.Recording() {
		return t.branch(outcome, numbers)
	}
	return numbers
}

func (t *Tape) branch(outcome uint64, numbers []float64) []float64 {
	if t.at.find(outcome) == nil {
		if len(numbers) > t.Limit {
			t.Abandon()
		}
		if !t.grow() {
			return numbers
		}
		t.blocks++
		t.at.arms = append(t.at.arms, arm{outcome, t.newRegisters(numbers), &block{}})
	}
	taken := t.at.find(outcome)
	t.at, t.position = taken.next, 0
	return t.load(taken.outputs, numbers)
}

// Subroutine returns the routine of the step that is to be recorded next, or nil if nothing is being recorded.
func (t *Tape) Subroutine() *Routine {
	if !t.Recording() {
		return nil
	} else if t.at.routine == nil {
		t.at.routine = &Routine{}
	}
	return t.at.routine
}

// Record adds a run to a routine. Given the same outcomes of its guards and steps, run must do the same every time.
func (t *Tape) Record(r *Routine, inputs []float64, run func(traced []float64) *Result) *Result {
	if r.inputs == nil {
		r.inputs = t.newRegisters(inputs)
	}
	outer, position := t.at, t.position
	t.at, t.position = &r.entry, 0
	result := run(t.load(r.inputs, inputs))
	if t.Recording() {
		t.at.result = result
		t.at, t.position = outer, position
	}
	return result
}

// Replay runs a routine at new inputs, and returns nil on a miss. Only its steps allocate.
func (t *Tape) Replay(r *Routine, inputs []float64) *Result {
	for i, to := range r.inputs {
		t.registers[to] = inputs[i]
	}
	for b := &r.entry; ; {
		t.execute(b.code)
		if len(b.arms) == 0 {
			return b.result
		}
		outcome, numbers, ok := uint64(0), []float64(nil), true
		if b.step == nil {
			outcome = math.Float64bits(plain(t.registers[b.guarded]))
		} else {
			outcome, numbers, ok = b.step()
		}
		taken := b.find(outcome)
		if !ok || taken == nil {
			return nil
		}
		for i, to := range taken.outputs {
			t.registers[to] = numbers[i]
		}
		b = taken.next
	}
}

func (t *Tape) execute(code []instruction) {
	r := t.registers
	for _, c := range code {
		a, b, x := r[c.a], r[c.b], math.NaN()
		switch c.op {
		case Mul:
			x = a * b
		case Sub:
			x = a - b
		case Add:
			x = a + b
		case Div:
			x = a / b
		}
		if math.IsNaN(x) {
			x = t.compute(c.op, a, b)
		}
		r[c.to] = x
	}
}

// IsInput reports whether x is the routine's input i, as it was given.
func (r *Routine) IsInput(x float64, i int) bool {
	return i < len(r.inputs) && IsTraced(x) && int32(payload(x)) == r.inputs[i]
}
