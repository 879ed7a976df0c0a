package columnar

import "errors"

// The Arrow library sizes slices by counts in a file's flatbuffers and follows their offsets without limit. A wrong
// count or a cycle would end the process beyond recovery, so these checks validate the same structures first.
// They panic, as the library does, and guard reports it.

var errMetadata = errors.New("its description of itself is inconsistent")

// A flatTable is a table in a flatbuffer.
type flatTable struct {
	buffer []byte
	at     int
}

func root(buffer []byte) flatTable {
	return flatTable{buffer[:len(buffer):len(buffer)], int(little.Uint32(buffer))}
}

// field returns where a slot's value lies, or 0 if it is absent.
func (t flatTable) field(slot int) int {
	layout := t.at - int(int32(little.Uint32(t.buffer[t.at:])))
	if entry := 4 + 2*slot; entry < int(little.Uint16(t.buffer[layout:])) {
		if offset := int(little.Uint16(t.buffer[layout+entry:])); offset != 0 {
			return t.at + offset
		}
	}
	return 0
}

func (t flatTable) follow(at int) flatTable {
	return flatTable{t.buffer, at + int(little.Uint32(t.buffer[at:]))}
}

func (t flatTable) table(slot int) (flatTable, bool) {
	if at := t.field(slot); at != 0 {
		return t.follow(at), true
	}
	return flatTable{}, false
}

// vector returns the start and length of a vector whose items have the given size.
func (t flatTable) vector(slot, size int) (start, n int) {
	v, ok := t.table(slot)
	if !ok {
		return 0, 0
	}
	start, n = v.at+4, int(little.Uint32(t.buffer[v.at:]))
	require(n*size <= len(t.buffer)-start)
	return start, n
}

func require(ok bool) {
	if !ok {
		panic(errMetadata)
	}
}

// A schemaCheck bounds the work that a schema asks for, since its parts may be shared.
type schemaCheck struct{ left int }

func checkSchema(schema flatTable) {
	const fields, metadata = 1, 2
	c := &schemaCheck{left: 4 * len(schema.buffer)}
	c.metadata(schema, metadata)
	c.fields(schema, fields, 0)
}

func (c *schemaCheck) spend(n int) {
	c.left -= n
	require(c.left >= 0)
}

func (c *schemaCheck) fields(parent flatTable, slot, depth int) {
	const name, children, metadata, maxDepth = 0, 5, 6, 32
	require(depth <= maxDepth)
	start, n := parent.vector(slot, 4)
	c.spend(32 * n)
	for i := range n {
		field := parent.follow(start + 4*i)
		_, length := field.vector(name, 1)
		c.spend(length)
		c.metadata(field, metadata)
		c.fields(field, children, depth+1)
	}
}

func (c *schemaCheck) metadata(owner flatTable, slot int) {
	start, n := owner.vector(slot, 4)
	for i := range n {
		pair := owner.follow(start + 4*i)
		_, key := pair.vector(0, 1)
		_, value := pair.vector(1, 1)
		c.spend(16 + key + value)
	}
}

// checkMessage checks the message at the start of content, and returns its whole length, or 0 at a stream's end.
func checkMessage(content []byte) int {
	const headerKind, header, bodyLength = 1, 2, 3
	const schema, dictionary, records = 1, 2, 3
	prefix := 4
	if little.Uint32(content) == 0xffffffff {
		prefix = 8
	}
	size := int(little.Uint32(content[prefix-4:]))
	if size == 0 {
		return 0
	}
	require(size <= len(content)-prefix)
	message := root(content[prefix : prefix+size])
	body := 0
	if at := message.field(bodyLength); at != 0 {
		body = int(little.Uint64(message.buffer[at:]))
	}
	head, ok := message.table(header)
	require(ok && body >= 0 && body <= len(content)-prefix-size)
	kind := message.buffer[message.field(headerKind)]
	if kind == dictionary {
		head, ok = head.table(1)
		require(ok)
	}
	if kind == schema {
		checkSchema(head)
	} else {
		require(kind == dictionary || kind == records)
		checkBatch(head)
	}
	return prefix + size + body
}

func checkBatch(batch flatTable) {
	const buffers, variadicCounts = 2, 4
	_, limit := batch.vector(buffers, 16)
	start, n := batch.vector(variadicCounts, 8)
	for i := range n {
		require(little.Uint64(batch.buffer[start+8*i:]) <= uint64(limit))
	}
}

func checkStream(content []byte) {
	for len(content) > 0 {
		n := checkMessage(content)
		if n == 0 {
			return
		}
		content = content[n:]
	}
}

func checkFile(content []byte) {
	const schema, dictionaries, records, trailer, blockSize = 1, 2, 3, 10, 24
	end := len(content) - trailer
	require(end > 0 && string(content[end+4:]) == "ARROW1")
	footer := root(content[end-int(little.Uint32(content[end:])) : end])
	s, ok := footer.table(schema)
	require(ok)
	checkSchema(s)
	total := 0
	for _, slot := range []int{dictionaries, records} {
		start, n := footer.vector(slot, blockSize)
		for i := range n {
			block := footer.buffer[start+blockSize*i:]
			offset, head, body := little.Uint64(block), uint64(little.Uint32(block[8:])), little.Uint64(block[16:])
			require(body <= uint64(len(content)))
			total += checkMessage(content[offset : offset+head+body])
			require(total <= len(content))
		}
	}
}
