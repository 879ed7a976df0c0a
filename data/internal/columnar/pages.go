package columnar

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/metadata"
	"github.com/apache/arrow/go/v15/parquet/schema"
	"github.com/pierrec/lz4/v4"

	"dsgo/internal/series/frame"
)

// pages takes the place of the library's page reader, which unpacks without limit and knows neither LZ4 nor
// split byte streams.
type pages struct {
	file.PageReader // nil: a column reader calls only the methods below
	rest            []byte
	column          *schema.Column
	codec           compress.Compression
	memory          *budget
	page            file.Page
	left            int64 // values in the pages still to come
}

func newPages(content []byte, chunk *metadata.ColumnChunkMetaData, column *schema.Column, memory *budget) *pages {
	start := chunk.DataPageOffset()
	if chunk.HasDictionaryPage() && chunk.DictionaryPageOffset() > 0 {
		start = min(start, chunk.DictionaryPageOffset())
	}
	return &pages{rest: content[start:len(content):len(content)], column: column, codec: chunk.Compression(), memory: memory,
		left: chunk.NumValues()}
}

func (p *pages) Page() file.Page { return p.page }

func (p *pages) Err() error { return nil }

// The fields of a page's header, and its kinds.
const (
	pageKind, unpackedSize, packedSize           = 0x01, 0x02, 0x03
	countV1, encodingV1, levelEncodingV1         = 0x0501, 0x0502, 0x0503
	countDictionary, encodingDictionary          = 0x0701, 0x0702
	countV2, encodingV2                          = 0x0801, 0x0804
	definitionsV2, repetitionsV2, isCompressedV2 = 0x0805, 0x0806, 0x0807

	dataPageV1, dictionaryPage, dataPageV2 = 0, 2, 3
)

func (p *pages) Next() bool {
	for p.page = nil; p.page == nil && p.left > 0; {
		p.read()
	}
	return p.page != nil
}

func (p *pages) read() {
	h := map[path]int32{isCompressedV2: 1}
	p.rest = p.rest[walk(p.rest, func(at path, n int64) { h[at] = int32(n) }):]
	packed, size := p.rest[:h[packedSize]], int(h[unpackedSize])
	p.rest = p.rest[len(packed):]
	p.memory.spend(size)
	p.memory.spend(256) // so that empty pages, too, come to an end
	require(max(h[countV1], h[countV2], h[countDictionary]) <= frame.MaxCells)
	p.left -= int64(h[countV1]) + int64(h[countV2])
	switch h[pageKind] {
	case dictionaryPage:
		require(int(h[countDictionary]) <= size)
		p.page = file.NewDictionaryPage(memory.NewBufferBytes(p.unpack(packed, size)), h[countDictionary],
			parquet.Encoding(h[encodingDictionary]))
	case dataPageV1:
		var levels []byte
		values := p.unpack(packed, size)
		if p.column.MaxDefinitionLevel() > 0 {
			require(parquet.Encoding(h[levelEncodingV1]) == parquet.Encodings.RLE)
			end := 4 + int(little.Uint32(values))
			levels, values = values[4:end], values[end:]
		}
		p.setData(h[countV1], levels, values, parquet.Encoding(h[encodingV1]))
	case dataPageV2:
		end := int(h[repetitionsV2]) + int(h[definitionsV2])
		levels, values := packed[h[repetitionsV2]:end], packed[end:]
		if h[isCompressedV2] == 1 && len(values) > 0 {
			require(end <= size)
			values = p.unpack(values, size-end)
		}
		p.setData(h[countV2], levels, values, parquet.Encoding(h[encodingV2]))
	default:
		require(false)
	}
}

// nullable describes a column as one that may have nulls, as setData presents it.
func nullable(column *schema.Column) *schema.Column {
	return schema.NewColumn(column.SchemaNode().(*schema.PrimitiveNode), max(1, column.MaxDefinitionLevel()), 0)
}

// setData makes a page of n entries. The library spins for ever on a page that yields neither a level nor a value,
// so each page gets levels, which say whether an entry is null, for all its entries.
func (p *pages) setData(n int32, levels, values []byte, encoding parquet.Encoding) {
	if require(n >= 0); n == 0 {
		return
	}
	if p.column.MaxDefinitionLevel() == 0 {
		levels = append(binary.AppendUvarint(nil, uint64(n)<<1), 1)
	}
	checkLevels(levels, int(n), bits.Len(uint(max(1, p.column.MaxDefinitionLevel()))))
	data := slices.Concat(levels, values)
	encoding = p.prepare(data[len(levels):], encoding)
	p.page = file.NewDataPageV2(memory.NewBufferBytes(data), n, 0, n, encoding, int32(len(levels)), 0, int32(len(data)), false)
}

// checkLevels checks that runs, repeated or packed in groups of eight, hold n levels of a width in bits.
func checkLevels(runs []byte, n, width int) {
	for n > 0 {
		header, size := binary.Uvarint(runs)
		require(size > 0 && size <= 5 && header > 1 && header < 1<<28)
		runs = runs[size:]
		count, length := int(header>>1), (width+7)/8
		if header&1 == 1 {
			count, length = 8*count, min(count*width, (n*width+7)/8)
		}
		require(length <= len(runs))
		n, runs = n-count, runs[length:]
	}
}

func (p *pages) unpack(packed []byte, size int) []byte {
	const lz4Raw = compress.Compression(7)
	out := make([]byte, size)
	switch p.codec {
	case compress.Codecs.Uncompressed:
		require(len(packed) == size)
		copy(out, packed)
		return out
	case lz4Raw:
		n, err := lz4.UncompressBlock(packed, out)
		require(err == nil && n == size)
		return out
	}
	codec, err := compress.GetCodec(p.codec)
	if err != nil {
		panic(fmt.Errorf("or it is compressed with %s, which dsgo does not read", p.codec))
	}
	if p.codec == compress.Codecs.Snappy {
		claimed, _ := binary.Uvarint(packed)
		require(claimed == uint64(size))
		return codec.Decode(out, packed)
	}
	r := codec.NewReader(bytes.NewBuffer(packed))
	defer r.Close()
	_, err = io.ReadFull(r, out)
	require(err == nil)
	return out
}

// prepare makes a page's values fit for the library, and returns the encoding that they are then in.
func (p *pages) prepare(values []byte, encoding parquet.Encoding) parquet.Encoding {
	const byteStreamSplit = parquet.Encoding(9)
	switch encoding {
	case byteStreamSplit:
		width := p.column.PhysicalType().ByteSize()
		if p.column.PhysicalType() == parquet.Types.FixedLenByteArray {
			width = p.column.TypeLength()
		}
		n := len(values) / width
		for i, b := range slices.Clone(values) {
			values[i%n*width+i/n] = b
		}
		return parquet.Encodings.Plain
	case parquet.Encodings.DeltaBinaryPacked, parquet.Encodings.DeltaLengthByteArray:
		skipDeltas(values)
	case parquet.Encodings.DeltaByteArray:
		skipDeltas(skipDeltas(values))
	}
	return encoding
}

// skipDeltas checks the counts of a run of packed differences, and returns what follows it.
func skipDeltas(data []byte) []byte {
	next := func() uint64 {
		n, size := binary.Uvarint(data)
		require(size > 0)
		data = data[size:]
		return n
	}
	if len(data) == 0 {
		return nil
	}
	block, parts, total, _ := next(), next(), next(), next()
	require(block <= 1<<16 && parts > 0 && parts <= block && total <= frame.MaxCells)
	for left := int(total) - 1; left > 0; {
		next()
		widths := data[:parts]
		data = data[parts:]
		for _, width := range widths {
			if left > 0 {
				data = data[min(len(data), int(block/parts)*int(width)/8):]
				left -= int(block / parts)
			}
		}
	}
	return data
}
