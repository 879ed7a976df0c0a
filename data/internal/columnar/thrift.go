package columnar

import (
	"bytes"
	"context"

	"github.com/apache/thrift/lib/go/thrift"
)

// A path names a field of a Thrift struct by its numbers, a byte for each level: 0x0501 is field 1 of field 5.
type path uint64

// walk reads one Thrift struct, calls visit with its integers and booleans, and returns its length.
// It trusts no count in the file, so each list that it accepts really has its stated length.
func walk(content []byte, visit func(at path, value int64)) int {
	buffer := &thrift.TMemoryBuffer{Buffer: bytes.NewBuffer(content)}
	limits := &thrift.TConfiguration{MaxMessageSize: int32(max(1, len(content)))}
	w := walker{context.Background(), thrift.NewTCompactProtocolConf(buffer, limits), visit}
	w.value(thrift.STRUCT, 0)
	return len(content) - buffer.Len()
}

type walker struct {
	ctx   context.Context
	in    thrift.TProtocol
	visit func(path, int64)
}

func (w walker) value(kind thrift.TType, at path) {
	const deepest = 1 << 56
	switch kind {
	case thrift.STRUCT:
		_, err := w.in.ReadStructBegin(w.ctx)
		require(err == nil && at < deepest)
		for {
			_, kind, id, err := w.in.ReadFieldBegin(w.ctx)
			require(err == nil)
			if kind == thrift.STOP {
				break
			}
			require(id > 0)
			w.value(kind, at<<8|path(min(id, 0xff)))
		}
		require(w.in.ReadStructEnd(w.ctx) == nil)
	case thrift.LIST:
		item, n, err := w.in.ReadListBegin(w.ctx)
		require(err == nil && item != thrift.LIST && n <= maxListLength)
		for range n {
			w.value(item, at)
		}
	case thrift.I32:
		n, err := w.in.ReadI32(w.ctx)
		require(err == nil)
		w.visit(at, int64(n))
	case thrift.BOOL:
		b, err := w.in.ReadBool(w.ctx)
		if require(err == nil); b {
			w.visit(at, 1)
		} else {
			w.visit(at, 0)
		}
	default:
		require(thrift.SkipDefaultDepth(w.ctx, w.in, kind) == nil)
	}
}

const maxListLength = 1 << 18

// checkFooter checks the counts by which the library allocates and recurses.
func checkFooter(content []byte) {
	const trailer, schemaChildren, maxGroups, maxFooter = 8, 0x0205, 1000, 16 << 20
	end := len(content) - trailer
	require(end > 0 && bytes.HasSuffix(content, parquetMagic))
	size := int(little.Uint32(content[end:]))
	require(size <= min(end, maxFooter))
	groups, children := 0, int64(0)
	walk(content[end-size:end], func(at path, n int64) {
		if at == schemaChildren && n != 0 {
			groups, children = groups+1, children+n
			require(n > 0 && children <= maxListLength && groups <= maxGroups)
		}
	})
}
