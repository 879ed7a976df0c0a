package report

import (
	"testing"
)

// BenchmarkWrite writes a report of HUBERT3's size.
func BenchmarkWrite(b *testing.B) {
	result := madeUp(45, 19, 67, 2500)
	for _, format := range []string{"png", "svg", "pdf"} {
		b.Run(format, func(b *testing.B) {
			dir := b.TempDir()
			b.ReportAllocs()
			for b.Loop() {
				if err := Write(b.Context(), dir, result, Options{Format: format}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
