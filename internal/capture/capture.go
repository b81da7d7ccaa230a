// Package capture reads the packets of pcap and pcapng files.
package capture

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// A Packet is one record. Its Data lasts until the next is read.
type Packet struct {
	Timed          bool // pcapng's simple packets carry no time
	Seconds, Nanos int64
	Length         int // on the wire, however much was captured
	Interface      int
	Link           layers.LinkType
	Data           []byte
}

// A Reader gives packets in the file's order, then io.EOF, or
// io.ErrUnexpectedEOF if the file ends inside a record.
type Reader interface {
	Next() (Packet, error)
}

// Format returns "pcap" or "pcapng" for a file that starts with head, or "".
func Format(head []byte) string {
	if len(head) < 12 {
		return ""
	}
	switch string(head[:4]) {
	case "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1":
		return "pcap"
	case "\n\r\r\n":
		if byteOrder(head[8:]) != nil {
			return "pcapng"
		}
	}
	return ""
}

// NewReader reads a capture in either format.
func NewReader(r *bufio.Reader) (Reader, error) {
	if head, _ := r.Peek(12); Format(head) == "pcapng" {
		return &blockReader{r: r}, nil
	}
	file, err := pcapgo.NewReader(r)
	if err != nil {
		return nil, fmt.Errorf("the pcap header cannot be read (%w); copy the file again", err)
	}
	file.SetSnaplen(maxRecord)
	return classicReader{file}, nil
}

// maxRecord is Wireshark's bound on a block, in bytes.
const maxRecord = 16 << 20

func damaged(cause string) error {
	return fmt.Errorf("the capture is damaged (%s); cut it before this packet with editcap", cause)
}

type classicReader struct{ file *pcapgo.Reader }

func (c classicReader) Next() (Packet, error) {
	data, info, err := c.file.ZeroCopyReadPacketData()
	switch {
	case errors.Is(err, io.EOF) && info.CaptureLength > 0:
		return Packet{}, io.ErrUnexpectedEOF
	case err != nil && (info.CaptureLength > info.Length || info.CaptureLength > maxRecord):
		return Packet{}, damaged(err.Error())
	case err != nil:
		return Packet{}, err
	}
	return Packet{
		Timed: true, Seconds: info.Timestamp.Unix(), Nanos: int64(info.Timestamp.Nanosecond()),
		Length: info.Length, Link: c.file.LinkType(), Data: data,
	}, nil
}

// A Flow says what a packet is and where it goes. Parts that it lacks are empty.
type Flow struct {
	Protocol, Source, Destination, SourcePort, DestinationPort string
}

// Flow decodes the packet's headers, up to the transport layer.
func (p Packet) Flow() Flow {
	var f Flow
	decoded := gopacket.NewPacket(p.Data, p.Link, gopacket.DecodeOptions{NoCopy: true})
	for _, layer := range decoded.Layers() {
		if _, payload := layer.(gopacket.ApplicationLayer); payload || layer.LayerType() == gopacket.LayerTypeDecodeFailure {
			break
		}
		f.Protocol = layer.LayerType().String()
		switch layer := layer.(type) {
		case gopacket.NetworkLayer:
			from, to := layer.NetworkFlow().Endpoints()
			f.Source, f.Destination = from.String(), to.String()
		case gopacket.TransportLayer:
			if from, to := layer.TransportFlow().Endpoints(); len(from.Raw()) == 2 && len(to.Raw()) == 2 {
				f.SourcePort, f.DestinationPort = from.String(), to.String()
			}
			return f
		case *layers.ICMPv6:
			return f
		}
	}
	return f
}
