// Package atomicfile writes files that readers see whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const scratchPrefix = ".burstlab-partial-"

// Write replaces the file at path with data, making its folder if need be.
func Write(path string, data []byte) error {
	return Stream(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Stream replaces the file at path with what fill writes. If fill or the disk
// fails, the old file stays. Permissions follow the umask, so a group can share
// a folder. A link is followed, and a device or pipe is written in place.
func Stream(path string, fill func(io.Writer) error) error {
	err := replace(path, fill)
	if cause, ok := errors.AsType[*fs.PathError](err); ok && (IsScratch(cause.Path) || cause.Op == "mkdir") {
		return fmt.Errorf("cannot write %s: %w", path, cause.Err)
	}
	return err
}

// IsScratch reports whether path names a file that is being written, or that a
// killed program left unfinished.
func IsScratch(path string) bool {
	return strings.HasPrefix(filepath.Base(path), scratchPrefix)
}

func replace(path string, fill func(io.Writer) error) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		if info, err = os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return fillFile(path, 0, fill)
		}
		if target, err := filepath.EvalSymlinks(path); err == nil {
			path = target
		}
	}
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	scratch := filepath.Join(folder, scratchPrefix+rand.Text())
	err := fillFile(scratch, os.O_CREATE|os.O_EXCL, fill)
	if err == nil {
		err = os.Rename(scratch, path)
	}
	if err != nil {
		_ = os.Remove(scratch) // The first error is the one to report.
	}
	return err
}

func fillFile(path string, flags int, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	if err = fill(buffer); err == nil {
		err = buffer.Flush()
	}
	if closed := file.Close(); err == nil {
		err = closed
	}
	return err
}
