package canvas

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"

	"github.com/klauspost/compress/zlib"
)

// packing is the level of compression: higher ones cost more time than they save bytes.
const packing = 1

// finish writes the PNG file. image/png tries five filters on every row,
// which takes longer than all the drawing and gains nothing on flat colours.
func (r *raster) finish(w io.Writer) error {
	defer rasters.Put(r)
	var packed bytes.Buffer
	if r.packer == nil {
		var err error
		if r.packer, err = zlib.NewWriterLevel(nil, packing); err != nil {
			return err
		}
	}
	r.packer.Reset(&packed)
	width, height, noFilter := r.bounds.Dx(), r.bounds.Dy(), []byte{0}
	for y := range height {
		_, mark := r.packer.Write(noFilter)
		_, row := r.packer.Write(r.row(y, 0, width))
		if err := errors.Join(mark, row); err != nil {
			return err
		}
	}
	if err := r.packer.Close(); err != nil {
		return err
	}
	const bits, trueColour, metres = 8, 2, 1
	perMetre := int(math.Round(pixelsPerPoint * 72 / 0.0254))
	file := []byte("\x89PNG\r\n\x1a\n")
	file = appendChunk(file, "IHDR", append(pair(width, height), bits, trueColour, 0, 0, 0))
	file = appendChunk(file, "pHYs", append(pair(perMetre, perMetre), metres))
	file = appendChunk(file, "IDAT", packed.Bytes())
	_, err := w.Write(appendChunk(file, "IEND", nil))
	return err
}

func pair(a, b int) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(a)), uint32(b))
}

func appendChunk(file []byte, kind string, content []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(content)))
	start := len(file)
	file = append(append(file, kind...), content...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start:]))
}
