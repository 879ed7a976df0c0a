package stages

import (
	"bytes"
	"encoding/gob"
	"errors"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"

	"dsgo/internal/infer"
	"dsgo/internal/infer/analysis"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/infer/modesearch"
	"dsgo/mcmc"
)

// The types below are what a run folder stores, in gob, which unlike JSON keeps NaN and lets later versions add fields.
// Their field names are part of the format: add, but never rename.
type (
	storedModeSearch struct {
		Modes          []storedMode
		StandardErrors []float64
		Laplace        float64
		Humps          []storedApproximation
		Starts         int
		Evaluations    int64
		Notes          []analysis.StoredNote
	}
	storedMode struct {
		At                          []float64
		LogPosterior, LogLikelihood float64
		Share                       float64 // the first release leaves every share 0
	}
	storedApproximation struct {
		At, Covariance []float64
		LogDensity     float64
		Share          float64
		Unconfirmed    bool
		Mode           int
	}

	storedFindings struct {
		Summit          *storedModeSearch
		Version         string
		Draws, MaxDraws int

		Chains                  []storedChain
		Sampling                storedSampling
		Diagnostics             []storedDiagnostic
		Converged               bool
		Evaluations             int64
		Rejections              []storedRejection
		Harmonic, HarmonicError float64
		SMC, SMCError           float64 // count only if Sampling has Stages
		Notes, Doubts           []analysis.StoredNote
		Analysis                *analysis.Stored

		// The earliest runs have these in place of Analysis.
		BandDraws      int
		Responses      []analysis.StoredResponse
		SmoothedShocks []analysis.StoredShock
	}
	storedChain struct {
		Draws        [][]float64
		LogPosterior []float64
		Acceptance   float64
	}
	storedSampling struct {
		Method      string
		Seed        uint64
		Steps, Thin int
		Stages      int
	}
	storedDiagnostic struct{ RHat, BulkESS, TailESS float64 }
	storedRejection  struct {
		Cause string
		Count int64
	}
)

func storeModeSearch(s *ModeSearch) *storedModeSearch {
	return &storedModeSearch{
		Modes:          infer.Map(s.Modes, func(m infer.Mode) storedMode { return storedMode(m) }),
		Humps:          infer.Map(s.Approximations, func(a approximation) storedApproximation { return storedApproximation(a) }),
		StandardErrors: s.StandardErrors, Laplace: s.Laplace, Evaluations: s.Evaluations, Notes: analysis.StoreNotes(s.Notes),
		Starts: s.Starts,
	}
}

func (s *storedModeSearch) restore() *ModeSearch {
	if infer.All(s.Modes, func(m storedMode) bool { return m.Share == 0 }) {
		for i := range s.Modes {
			s.Modes[i].Share = math.NaN()
		}
	}
	return &ModeSearch{
		Modes:          infer.Map(s.Modes, func(m storedMode) infer.Mode { return infer.Mode(m) }),
		Approximations: infer.Map(s.Humps, func(a storedApproximation) approximation { return approximation(a) }),
		StandardErrors: s.StandardErrors, Laplace: s.Laplace, Evaluations: s.Evaluations, Notes: analysis.RestoreNotes(s.Notes),
		Starts: s.Starts,
	}
}

func encodeModeSearch(s *ModeSearch) []byte { return encode(storeModeSearch(s)) }

func encodeFindings(f *Findings) []byte {
	return compressed(encode(&storedFindings{
		Summit: storeModeSearch(f.ModeSearch), Version: f.Version, Draws: f.Draws, MaxDraws: f.MaxDraws,
		Chains:      infer.Map(f.Chains, func(c infer.Chain) storedChain { return storedChain(c) }),
		Diagnostics: infer.Map(f.Diagnostics, func(d mcmc.Diagnostic) storedDiagnostic { return storedDiagnostic(d) }),
		Rejections:  infer.Map(f.Rejections, func(r infer.Rejection) storedRejection { return storedRejection(r) }),
		Sampling:    storedSampling(f.Sampling), Converged: f.Converged, Evaluations: f.Evaluations,
		Harmonic: f.Harmonic, HarmonicError: f.HarmonicError, Notes: analysis.StoreNotes(f.Notes), Analysis: analysis.Store(f.Analysis),
		Doubts: analysis.StoreNotes(f.Doubts), SMC: f.SMC, SMCError: f.SMCError,
	}))
}

func encode[T storedModeSearch | storedFindings | modesearch.Exploration | Earlier](value *T) []byte {
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(value); err != nil {
		panic(err) // these types are plain data, and a buffer takes any write
	}
	return content.Bytes()
}

// compressed shrinks findings by about a third, as chains repeat their draws.
func compressed(content []byte) []byte {
	packer, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
		zstd.WithAllLitEntropyCompression(true)) // only options can be wrong
	return packer.EncodeAll(content, make([]byte, 0, len(content)))
}

// decompressed undoes compressed. No gob starts as a Zstandard frame does.
func decompressed(content []byte) io.Reader {
	if !bytes.HasPrefix(content, []byte("\x28\xb5\x2f\xfd")) {
		return bytes.NewReader(content)
	}
	r, _ := zstd.NewReader(bytes.NewReader(content), zstd.WithDecoderConcurrency(1)) // it starts no goroutine, and tells of damage when read
	return r
}

var errOtherModel = errors.New("it belongs to another model")

func decodeExploration(into *modesearch.Exploration, content []byte, parameters int) error {
	var e modesearch.Exploration
	if err := gob.NewDecoder(bytes.NewReader(content)).Decode(&e); err != nil {
		return err
	}
	if !infer.All(e.Found, func(f modesearch.Found) bool {
		return len(f.At) == parameters && (f.Covariance == nil || len(f.Covariance) == parameters*parameters)
	}) {
		return errOtherModel
	}
	*into = e
	return nil
}

func decodeModeSearch(content []byte, p *likelihood.Posterior) (*ModeSearch, error) {
	var s storedModeSearch
	if err := gob.NewDecoder(bytes.NewReader(content)).Decode(&s); err != nil {
		return nil, err
	}
	if !s.fits(len(p.Parameters)) {
		return nil, errOtherModel
	}
	return s.restore(), nil
}

func decodeFindings(content []byte, p *likelihood.Posterior) (*Findings, error) {
	var f storedFindings
	if err := gob.NewDecoder(decompressed(content)).Decode(&f); err != nil {
		return nil, err
	}
	if f.Analysis == nil {
		f.Analysis = &analysis.Stored{BandDraws: f.BandDraws, Mass: infer.IntervalMass, Responses: f.Responses, SmoothedShocks: f.SmoothedShocks}
	}
	if !f.fits(len(p.Parameters)) || !f.Analysis.Fits(p.Data.Len()) {
		return nil, errOtherModel
	}
	if f.Sampling.Stages == 0 {
		f.SMC, f.SMCError = math.NaN(), math.NaN()
	}
	return &Findings{
		ModeSearch: f.Summit.restore(), Version: f.Version, Draws: f.Draws, MaxDraws: f.MaxDraws,
		Chains:      infer.Map(f.Chains, func(c storedChain) infer.Chain { return infer.Chain(c) }),
		Diagnostics: infer.Map(f.Diagnostics, func(d storedDiagnostic) mcmc.Diagnostic { return mcmc.Diagnostic(d) }),
		Rejections:  infer.Map(f.Rejections, func(r storedRejection) infer.Rejection { return infer.Rejection(r) }),
		Sampling:    infer.Sampling(f.Sampling), Converged: f.Converged, Evaluations: f.Evaluations,
		Harmonic: f.Harmonic, HarmonicError: f.HarmonicError, Notes: analysis.RestoreNotes(f.Notes), Analysis: f.Analysis.Restore(),
		Doubts: analysis.RestoreNotes(f.Doubts), SMC: f.SMC, SMCError: f.SMCError,
	}, nil
}

func (s *storedModeSearch) fits(parameters int) bool {
	return s != nil && len(s.Modes) > 0 && len(s.StandardErrors) == parameters &&
		infer.All(s.Modes, func(m storedMode) bool { return len(m.At) == parameters }) &&
		infer.All(s.Humps, func(a storedApproximation) bool {
			return len(a.At) == parameters && len(a.Covariance) == parameters*parameters && a.Mode <= len(s.Modes)
		})
}

func (f *storedFindings) fits(parameters int) bool {
	return f.Summit.fits(parameters) && (f.Chains == nil || len(f.Diagnostics) == parameters) &&
		infer.All(f.Chains, func(c storedChain) bool {
			return len(c.LogPosterior) == len(c.Draws) && infer.All(c.Draws, func(draw []float64) bool { return len(draw) == parameters })
		})
}
