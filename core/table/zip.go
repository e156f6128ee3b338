package table

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"strings"

	"github.com/volscope/volscope/core/fault"
)

const zipFormat = "zip or xlsx file"

// archive is the members of a zip, by PKWARE's APPNOTE, section 4.3. It stands
// in for archive/zip, which would link a compressor into the wasm.
type archive []zipMember

type zipMember struct {
	name          string
	flags, method uint16
	checksum      uint32
	size          uint64
	packed        []byte
}

var errZipStructure = damaged(zipFormat, errors.New("its list of contents is broken"))

// openZip reads the central directory.
func openZip(content []byte) (archive, error) {
	const endLength, headerLength = 22, 46
	le := binary.LittleEndian
	end := bytes.LastIndex(content[:max(0, len(content)-endLength+4)], []byte("PK\x05\x06"))
	if end < 0 {
		return nil, errZipStructure
	}
	start := uint64(le.Uint32(content[end+16:]))
	if wide := bytes.LastIndex(content[:end], []byte("PK\x06\x06")); start == math.MaxUint32 && wide >= 0 && wide+56 <= end {
		start = le.Uint64(content[wide+48:])
	}
	members := archive{}
	for rest := content[min(start, uint64(end)):end]; len(rest) >= headerLength && string(rest[:4]) == "PK\x01\x02"; {
		nameEnd := headerLength + int(le.Uint16(rest[28:]))
		extraEnd := nameEnd + int(le.Uint16(rest[30:]))
		next := extraEnd + int(le.Uint16(rest[32:]))
		if next > len(rest) {
			return nil, errZipStructure
		}
		size, packedSize, offset := uint64(le.Uint32(rest[24:])), uint64(le.Uint32(rest[20:])), uint64(le.Uint32(rest[42:]))
		widen(rest[nameEnd:extraEnd], &size, &packedSize, &offset)
		packed, ok := memberData(content, offset, packedSize)
		if !ok {
			return nil, errZipStructure
		}
		name := strings.ReplaceAll(strings.Clone(decodeUTF8(rest[headerLength:nameEnd])), `\`, "/")
		members = append(members, zipMember{name, le.Uint16(rest[8:]), le.Uint16(rest[10:]), le.Uint32(rest[16:]), size, packed})
		rest = rest[next:]
	}
	return members, nil
}

// widen replaces each number that is at its 32-bit maximum from the Zip64 extra field.
func widen(extra []byte, numbers ...*uint64) {
	le := binary.LittleEndian
	for len(extra) >= 4 {
		id, end := le.Uint16(extra), min(len(extra), 4+int(le.Uint16(extra[2:])))
		body := extra[4:end]
		for _, number := range numbers {
			if id == 1 && *number == math.MaxUint32 && len(body) >= 8 {
				*number, body = le.Uint64(body), body[8:]
			}
		}
		extra = extra[end:]
	}
}

// memberData finds the bytes that follow the local header at offset.
func memberData(content []byte, offset, size uint64) ([]byte, bool) {
	const headerLength = 30
	local := content[min(offset, uint64(len(content))):]
	if len(local) < headerLength || string(local[:4]) != "PK\x03\x04" {
		return nil, false
	}
	start := headerLength + int(binary.LittleEndian.Uint16(local[26:])) + int(binary.LittleEndian.Uint16(local[28:]))
	if start > len(local) || size > uint64(len(local)-start) {
		return nil, false
	}
	return local[start:][:size], true
}

// find returns the member of this name, or else of this name in another case, or nil.
func (a archive) find(name string) (found *zipMember) {
	for i := range a {
		if a[i].name == name {
			return &a[i]
		}
		if strings.EqualFold(a[i].name, name) {
			found = &a[i]
		}
	}
	return found
}

// extract unpacks a member, but never more of it than its stated size.
func (m *zipMember) extract() (content []byte, err error) {
	const stored, deflated = 0, 8
	switch content = m.packed; {
	case m.size > maxBytes:
		return nil, tooLarge("the unpacked file")
	case m.flags&1 != 0 || m.method != stored && m.method != deflated:
		return nil, fault.Data("the zip has a password or an unusual compression; unpack it first")
	case m.method == deflated:
		content, err = readUpTo(flate.NewReader(bytes.NewReader(m.packed)), int(min(m.size, maxRatio*uint64(len(m.packed))))+1)
	}
	if err == nil && (uint64(len(content)) != m.size || crc32.ChecksumIEEE(content) != m.checksum) {
		err = errors.New("its size or checksum is wrong")
	}
	if err != nil {
		return nil, damaged(zipFormat, err)
	}
	return content, nil
}
