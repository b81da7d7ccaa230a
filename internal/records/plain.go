package records

import (
	"encoding/binary"
	"math/bits"
)

// PlainRows holds the numbers read from a run of lines: each time as the digits
// and exponent of a decimal.Number, and each size.
type PlainRows struct{ Digits, Exponents, Sizes [1024]int64 }

// NextPlain is the fast path for the commonest text: it fills rows from
// consecutive lines whose time is digits with at most a decimal mark, and whose
// size (if size is not -1) is digits. It stops before any line that has something
// else in those cells, quotes, or an unusual number of cells; Next reads that
// one. It returns how many rows it filled, and the line of the first.
func (t *Table) NextPlain(time, size int, mark byte, rows *PlainRows) (n, firstLine int) {
	d, ok := t.source.(*delimited)
	if !ok || t.given < len(t.Sample) || t.MaxCells <= max(time, size) || d.lines.limit < window || mark == d.separator || d.fractions || d.longDates {
		return 0, 0
	}
	p := plainScanner{dialect: d.dialect, time: time, size: size, last: t.MaxCells - 1, mark: mark}
	text := d.lines.unread
	for n < len(rows.Digits) && len(text) > window+8 { // which leaves any totals at the end to Next
		if time == 0 && size == 1 && p.last == 1 {
			if text, n = p.pairs(text, rows, n); n == len(rows.Digits) || len(text) <= window+8 {
				break
			}
		}
		length := p.line((*[window + 8]byte)(text), rows, n)
		if length == 0 {
			break
		}
		text, n = text[length:], n+1
	}
	firstLine = d.lines.number + 1
	d.lines.unread, d.lines.number = text, d.lines.number+n
	return n, firstLine
}

// window bounds a plain line. Indices are masked by it in place of bounds checks.
const window = 512

type plainScanner struct {
	dialect
	time, size, last int // columns
	mark             byte
}

// line returns the length of the first line of text, or 0 if it is not plain.
func (p *plainScanner) line(text *[window + 8]byte, rows *PlainRows, n int) int {
	i := 0
	for column := 0; ; column++ {
		for i < window && text[i] == ' ' {
			i++
		}
		start := i
		if column == p.time || column == p.size {
			var digits uint64
			digits, i = appendDigits(0, text, i)
			whole, fraction := i-start, 0
			if column == p.time && text[i&(window-1)] == p.mark {
				digits, i = appendDigits(digits, text, i+1)
				fraction = i - start - whole - 1
			}
			if whole == 0 || whole+fraction > 18 && (whole+fraction > 19 || text[start] == '9') {
				return 0
			}
			if column == p.time {
				rows.Digits[n], rows.Exponents[n] = int64(digits), int64(-fraction)
			} else {
				rows.Sizes[n] = int64(digits)
			}
		} else {
			for i < window && text[i] != p.separator && text[i] > ' ' && text[i] != p.quote {
				i++
			}
			if i == start || p.isComment(text[start:i]) || text[start] >= 0x80 && column == 0 {
				return 0
			}
		}
		if column == p.last {
			break
		}
		if i >= window || text[i] != p.separator {
			return 0
		}
		i++
	}
	for i < window && (text[i] == ' ' || text[i] == '\r') {
		i++
	}
	if i >= window || text[i] != '\n' {
		return 0
	}
	return i + 1
}

var tens = [16]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// appendDigits appends the digits at text[i] to value, eight at a time and with
// no branch on how many there are, and returns where they end.
func appendDigits(value uint64, text *[window + 8]byte, i int) (uint64, int) {
	for i < window {
		word := digitsAt(text, i)
		count := countDigits(word)
		if value, i = value*tens[count&15]+digitsValue(word, count), i+count; count < 8 {
			break
		}
	}
	return value, i
}

// digitsAt returns eight bytes, in which each digit is its value.
func digitsAt(text *[window + 8]byte, i int) uint64 {
	return binary.LittleEndian.Uint64(text[i&(window-1):]) ^ 0x3030303030303030
}

// countDigits returns how many of a word's first bytes are under 10.
func countDigits(word uint64) int {
	return bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) / 8
}

// digitsValue joins a word's first digits by twos, fours and eights.
func digitsValue(word uint64, count int) uint64 {
	word <<= 64 - 8*uint(count)
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// pairs reads on through lines of a time and a size, for as long as the time has
// the same shape as in the first: up to 16 digits, the mark, and up to 8. Knowing
// where the digits are lets the processor work on several lines at once.
func (p *plainScanner) pairs(text []byte, rows *PlainRows, n int) (rest []byte, filled int) {
	first := (*[window + 8]byte)(text)
	_, whole := appendDigits(0, first, 0)
	fraction := countDigits(digitsAt(first, whole+1))
	if whole == 0 || whole > 16 || whole+fraction > 18 {
		return text, n
	}
	high, low, end := max(whole-8, 0), min(whole, 8), whole+1+fraction
	for ; n < len(rows.Digits) && len(text) > window+8; n++ {
		line := (*[window + 8]byte)(text)
		units, parts, size := digitsAt(line, high), digitsAt(line, whole+1), digitsAt(line, end+1)
		count := countDigits(size)
		length := (end + 1 + count) & 63
		if line[length] == '\r' {
			length++
		}
		if countDigits(units) != low || countDigits(parts) != fraction || count == 0 ||
			line[whole&31] != p.mark || line[end&31] != p.separator || line[length] != '\n' {
			break
		}
		digits := digitsValue(units, low)
		if high > 0 {
			leading := digitsAt(line, 0)
			if countDigits(leading) < 8 {
				break
			}
			digits += 1e8 * digitsValue(leading, high)
		}
		rows.Digits[n] = int64(digits*tens[fraction&15] + digitsValue(parts, fraction))
		rows.Exponents[n], rows.Sizes[n] = int64(-fraction), int64(digitsValue(size, count))
		text = text[length+1:]
	}
	return text, n
}
