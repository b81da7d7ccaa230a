package records

import "github.com/burstlab/burstlab/internal/decimal"

// A PlainRow is the two numbers read from a line.
type PlainRow struct {
	Time decimal.Number
	Size int
}

// NextPlain is the fast path for the commonest text: it fills rows from
// consecutive lines whose time is digits with at most a point, and whose size
// (if size is not -1) is digits. It stops before any line that has something
// else in those cells, quotes, or an unusual number of cells; Next reads that
// one. It returns how many rows it filled, and the line of the first.
func (t *Table) NextPlain(time, size int, rows []PlainRow) (n, firstLine int) {
	d, ok := t.source.(*delimited)
	if !ok || t.given < len(t.Sample) || t.MaxCells <= max(time, size) || d.lines.limit < headLength {
		return 0, 0
	}
	text := d.lines.unread
	for n < len(rows) && len(text) > 512 { // the last lines may be totals
		length := d.plainLine(text, time, size, t.MaxCells, &rows[n])
		if length == 0 || length > d.lines.limit {
			break
		}
		text, n = text[length:], n+1
	}
	firstLine = d.lines.number + 1
	d.lines.unread, d.lines.number = text, d.lines.number+n
	return n, firstLine
}

// plainLine returns the length of the first line of text, or 0 if it is not plain.
func (d dialect) plainLine(text []byte, time, size, cells int, row *PlainRow) int {
	i := 0
	for column := 0; ; column++ {
		for i < len(text) && text[i] == ' ' {
			i++
		}
		start := i
		if column == time || column == size {
			var digits int64
			for ; i < len(text) && text[i]-'0' <= 9; i++ {
				digits = 10*digits + int64(text[i]-'0')
			}
			whole, fraction := i-start, 0
			if column == time && i < len(text) && text[i] == '.' {
				for i++; i < len(text) && text[i]-'0' <= 9; i++ {
					digits = 10*digits + int64(text[i]-'0')
				}
				fraction = i - start - whole - 1
			}
			if whole == 0 || whole+fraction > 19 || whole+fraction == 19 && text[start] == '9' {
				return 0
			}
			if column == time {
				row.Time = decimal.Number{Digits: digits, Exponent: -fraction}
			}
			if column == size {
				row.Size = int(digits)
			}
		} else {
			for i < len(text) && text[i] != d.separator && text[i] > ' ' && text[i] != d.quote {
				i++
			}
			if i == start || d.isComment(text[start:i]) || text[start] >= 0x80 && column == 0 {
				return 0
			}
		}
		if column == cells-1 {
			break
		}
		if i == len(text) || text[i] != d.separator {
			return 0
		}
		i++
	}
	for i < len(text) && (text[i] == ' ' || text[i] == '\r') {
		i++
	}
	if i == len(text) || text[i] != '\n' {
		return 0
	}
	return i + 1
}
