package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"maps"
	"slices"

	"github.com/klauspost/compress/flate"
	"github.com/xuri/excelize/v2"
)

// An archive zips a workbook's parts in the order of their names, where excelize
// would follow a map's, and with a faster compressor.
type archive struct {
	out   io.Writer
	parts map[string]*bytes.Buffer
}

func newArchive(out io.Writer) excelize.ZipWriter { return &archive{out, map[string]*bytes.Buffer{}} }

func (a *archive) Create(name string) (io.Writer, error) {
	a.parts[name] = new(bytes.Buffer)
	return a.parts[name], nil
}

func (a *archive) AddFS(fs.FS) error { return errors.ErrUnsupported }

func (a *archive) Close() error {
	compressor, err := flate.NewWriter(nil, flate.BestSpeed)
	if err != nil {
		return err
	}
	w := zip.NewWriter(a.out)
	w.RegisterCompressor(zip.Deflate, func(out io.Writer) (io.WriteCloser, error) {
		compressor.Reset(out)
		return compressor, nil
	})
	for _, name := range slices.Sorted(maps.Keys(a.parts)) {
		part, err := w.Create(name)
		if err != nil {
			return err
		}
		if _, err := a.parts[name].WriteTo(part); err != nil {
			return err
		}
	}
	return w.Close()
}
