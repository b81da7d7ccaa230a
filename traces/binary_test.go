package traces_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/klauspost/compress/zstd"
	"github.com/xuri/excelize/v2"
)

var (
	cleanTimes = []float64{0, 1.5, 2, 5.25, 6}
	cleanText  = []byte(rows("<T> <Z>\n", points))
	someDay    = time.Date(2024, 1, 31, 23, 59, 58, 0, time.UTC)
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func cleanTime(i int) time.Time { return someDay.Add(time.Duration(cleanTimes[i] * 1e9)) }

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(w.Write(data))
	check(w.Close())
	return out.Bytes()
}

func zipped(names ...string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range names {
		must(must(w.Create(name)).Write(cleanText))
	}
	check(w.Close())
	return out.Bytes()
}

func tarred(names ...string) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for _, name := range names {
		check(w.WriteHeader(&tar.Header{Name: name, Size: int64(len(cleanText))}))
		must(w.Write(cleanText))
	}
	check(w.Close())
	return out.Bytes()
}

// udpHeaders is Ethernet, IPv4 and UDP from 10.0.0.1:7 to 10.0.0.2:9.
const udpHeaders = "\x02\x00\x00\x00\x00\x02\x02\x00\x00\x00\x00\x01\x08\x00" +
	"\x45\x00\x00\x1c\x00\x00\x00\x00\x40\x11\x00\x00\x0a\x00\x00\x01\x0a\x00\x00\x02" + "\x00\x07\x00\x09\x00\x08\x00\x00"

func pcap() []byte {
	var out bytes.Buffer
	w := pcapgo.NewWriter(&out)
	check(w.WriteFileHeader(40, layers.LinkTypeEthernet))
	for i, size := range cleanSizes {
		check(w.WritePacket(gopacket.CaptureInfo{Timestamp: cleanTime(i), CaptureLength: 40, Length: size}, []byte(udpHeaders[:40])))
	}
	return out.Bytes()
}

// pcapng alternates between an interface that ticks in 2⁻²⁰ s and one that
// ticks in milliseconds from an offset.
func pcapng(order binary.ByteOrder) []byte {
	var out []byte
	block := func(kind uint32, fields ...any) {
		var body []byte
		for _, field := range fields {
			body = must(binary.Append(body, order, field))
		}
		length := uint32(len(body) + 12)
		out = must(binary.Append(append(must(binary.Append(out, order, []uint32{kind, length})), body...), order, length))
	}
	block(0x0a0d0d0a, uint32(0x1a2b3c4d), []uint16{1, 0}, int64(-1))
	block(1, []uint16{1, 0}, uint32(0), []uint16{9, 1}, []byte{0x80 + 20, 0, 0, 0})
	block(1, []uint16{101, 0}, uint32(0), []uint16{9, 1}, []byte{3, 0, 0, 0}, []uint16{14, 8}, int64(100))
	for i, size := range cleanSizes {
		ticks := uint32([]float64{1000 * cleanTimes[i], (100 + cleanTimes[i]) * (1 << 20)}[i%2])
		block(6, []uint32{uint32(1 - i%2), 0, ticks, 0, uint32(size)})
		block(3, uint32(0)) // a packet with no time
	}
	return out
}

func npy(header string, order binary.ByteOrder, values any) []byte {
	head := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	return must(binary.Append(append(head, header...), order, values))
}

func workbook(format string, date1904 bool) []byte {
	book := excelize.NewFile()
	check(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
	check(book.SetCellStr("Sheet1", "A1", "Notes"))
	must(book.NewSheet("Data"))
	check(book.SetCellStr("Data", "B1", "Router 5"))
	check(book.SetSheetRow("Data", "B3", &[]any{"When", "Bytes"}))
	for i, size := range cleanSizes {
		check(book.SetSheetRow("Data", fmt.Sprint("B", 4+i), &[]any{cleanTime(i), size}))
	}
	check(book.SetCellStyle("Data", "B4", "B8", must(book.NewStyle(&excelize.Style{CustomNumFmt: &format}))))
	return must(book.WriteToBuffer()).Bytes()
}

// binaries all hold cleanGaps and cleanSizes. Octave wrote the MAT-files with
// save -v7, from time and bytes as row vectors, and from [time; bytes].
func binaries() map[string][]byte {
	var byRows, byColumns []float64
	var records []int64
	for i, at := range cleanTimes {
		byRows, records = append(byRows, at, float64(cleanSizes[i])), append(records, int64(cleanSizes[i]), cleanTime(i).UnixNano())
		byColumns = append(slices.Insert(byColumns, i, at), float64(cleanSizes[i]))
	}
	return map[string][]byte{
		"gzip":             gzipped(cleanText),
		"gzip in two":      append(gzipped(cleanText[:9]), gzipped(cleanText[9:])...),
		"zstd":             must(zstd.NewWriter(nil)).EncodeAll(cleanText, nil),
		"bzip2":            must(os.ReadFile("testdata/clean.txt.bz2")),
		"zip":              zipped("a", "__MACOSX/._a"),
		"tar.gz":           gzipped(tarred("a")),
		"pcap":             pcap(),
		"pcap, cut":        append(pcap(), pcap()[24:40]...),
		"pcapng":           pcapng(binary.LittleEndian),
		"big pcapng, cut":  gzipped(append(pcapng(binary.BigEndian), 0, 0, 0, 6, 0)),
		"npy":              npy("{'descr': '<f8', 'fortran_order': False, 'shape': (5, 2), }", binary.LittleEndian, byRows),
		"npy, Fortran":     npy("{'descr': '>f8', 'fortran_order': True, 'shape': (5, 2), }", binary.BigEndian, byColumns),
		"npy, on its side": npy("{'descr': '<f8', 'fortran_order': False, 'shape': (2, 5), }", binary.LittleEndian, byColumns),
		"npy records":      npy("{'descr': [('len', '<u8'), ('t', '<M8[ns]')], 'fortran_order': False, 'shape': (5,), }", binary.LittleEndian, records),
		"MAT vectors":      must(os.ReadFile("testdata/vectors.mat")),
		"MAT matrix":       must(os.ReadFile("testdata/matrix.mat")),
		"xlsx":             workbook("dd/mm/yyyy hh:mm", false),
		"xlsx from 1904":   workbook("d-mmm", true),
		"xlsx, in minutes": workbook("mm:ss.0", false),
	}
}

func TestBinaryFormats(t *testing.T) {
	for name, data := range binaries() {
		trace, err := read(t, string(data), "")
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if !slices.Equal(trace.Gaps, cleanGaps) || !slices.Equal(trace.Sizes, cleanSizes) {
			t.Errorf("%s: gaps %v, sizes %v; assumed %q", name, trace.Gaps, trace.Sizes, trace.Assumptions)
		}
		if warned := strings.Contains(strings.Join(trace.Warnings, ""), "cut short"); warned != strings.HasSuffix(name, "cut") {
			t.Errorf("%s: warnings %q", name, trace.Warnings)
		}
	}
}

func TestNumbersShownWithSlashesAreNoDates(t *testing.T) {
	for _, format := range []string{`0.0" s/op"`, `0.0" (1:n)"`, "# ?/?"} {
		book := excelize.NewFile()
		for i, at := range cleanTimes {
			check(book.SetCellValue("Sheet1", fmt.Sprint("A", 1+i), 1000.125+at))
		}
		check(book.SetCellStyle("Sheet1", "A1", "A5", must(book.NewStyle(&excelize.Style{CustomNumFmt: &format}))))
		if trace, err := read(t, must(book.WriteToBuffer()).String(), ""); err != nil || !slices.Equal(trace.Gaps, cleanGaps) {
			t.Errorf("%s: %+v, %v", format, trace, err)
		}
	}
}

func TestPacketsAreFilteredByFlow(t *testing.T) {
	trace, err := read(t, string(pcap()), `"filter": ["source = 10.0.0.1", "length > 40"]`)
	if err != nil || !slices.Equal(trace.Gaps, cleanGaps[:3]) {
		t.Errorf("%+v, %v", trace, err)
	}
}

func TestDamagedPacking(t *testing.T) {
	flipped := gzipped(cleanText)
	flipped[len(flipped)-6]++
	for i, data := range [][]byte{flipped, zipped("a", "b"), tarred("a", "b")} {
		if _, err := read(t, string(data), ""); err == nil || !strings.Contains(err.Error(), "unpack") {
			t.Errorf("case %d: error %v", i, err)
		}
	}
	whole := gzipped([]byte(lines(50000, func(i int) string { return fmt.Sprintf("%d.25 1500", i*i) })))
	trace, err := read(t, string(whole[:len(whole)/2]), "")
	if err != nil || slices.Min(trace.Sizes) != 1500 || !strings.Contains(trace.Warnings[0], "cut short") {
		t.Errorf("half a gzip file: %v", err)
	}
}
