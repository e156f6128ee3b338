package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/series"
)

// kind is what a cell, or most of a column, holds.
type kind uint8

const (
	missingKind kind = iota
	numberKind
	dateKind
	clockKind
	textKind
)

func classify(cell string) kind {
	switch scanNumber(cell).mark {
	case absent:
		return missingKind
	case notNumber:
	default:
		return numberKind
	}
	switch s, ok := scanStamp(cell); {
	case !ok:
		return textKind
	case s.form == noDate:
		return clockKind
	}
	return dateKind
}

// columnKinds judges each column by a sample of rows.
func (g *grid) columnKinds(rows []int32, width int) []kind {
	rows = sample(rows, max(10, min(200, 50_000/width)))
	kinds := make([]kind, width)
	for j := range kinds {
		var counts [textKind + 1]int
		for _, row := range rows {
			counts[classify(g.cell(row, j))]++
		}
		counts[missingKind] = 0
		kinds[j] = kind(slices.Index(counts[:], slices.Max(counts[:])))
	}
	return kinds
}

// block is one table in a grid: its rows of data, and where the text above it starts.
type block struct {
	top     int32
	rows    []int32
	skipped []int32 // rows of text among the data
}

// finder tells rows of data from titles, headers and footers.
type finder struct {
	*grid
	kinds []kind
	keys  []int  // the columns of dates or, if there are none, the first of numbers
	known string // the latest key that was a date
}

func newFinder(g *grid) *finder {
	// Only rows with a number or date have a say, so that a long preamble cannot outvote a short table.
	rows := slices.DeleteFunc(slices.Clone(sample(g.allRows(), 200)), func(row int32) bool {
		for j := range min(g.width(row), 50) {
			if k := classify(g.cell(row, j)); k == numberKind || k == dateKind {
				return false
			}
		}
		return true
	})
	f := &finder{grid: g, kinds: g.columnKinds(rows, max(1, min(g.widest(rows), series.MaxColumns)))}
	for j, k := range f.kinds {
		if k == dateKind && f.isFull(rows, j) {
			f.keys = append(f.keys, j)
		}
	}
	if first := slices.Index(f.kinds, numberKind); f.keys == nil && first >= 0 {
		f.keys = []int{first}
	}
	return f
}

// isFull reports whether a column has more than the odd cell, such as a date in a title.
func (f *finder) isFull(rows []int32, column int) bool {
	filled := 0
	for _, row := range rows {
		filled += min(1, len(f.cell(row, column)))
	}
	return 3*filled > len(rows)
}

func (f *finder) isData(row int32) bool {
	for _, j := range f.keys {
		cell := f.cell(row, j)
		if sameShape(cell, f.known) {
			return true
		}
		switch k := classify(cell); {
		case k == dateKind && f.kinds[j] == dateKind:
			f.known = cell
			return true
		case f.kinds[j] == numberKind && k <= numberKind:
			return f.width(row) == 1 && j == 0 || !f.isHeader(row) && (cell != "" || f.hasNumber(row) && !f.numbersColumns(row))
		}
	}
	return false
}

// sameShape reports whether two cells differ only in their digits, which spares reading each date twice.
func sameShape(a, b string) bool {
	if len(a) != len(b) || a == "" {
		return false
	}
	for i := range len(a) {
		if a[i] != b[i] && (a[i]-'0' > 9 || b[i]-'0' > 9) {
			return false
		}
	}
	return true
}

// isHeader reports whether a row has text in at least half of the columns of numbers and dates.
func (f *finder) isHeader(row int32) bool {
	texts, others := 0, 0
	for j, k := range f.kinds {
		if k != numberKind && k != dateKind {
			continue
		}
		if cell := f.cell(row, j); classify(cell) == textKind {
			texts++
		} else if cell != "" && classify(f.cell(row, f.keys[0])) == numberKind {
			return false
		} else {
			others++
		}
	}
	return texts > 0 && texts >= others
}

func (f *finder) hasNumber(row int32) bool {
	for j := range min(f.width(row), len(f.kinds)) {
		if f.kinds[j] == numberKind && classify(f.cell(row, j)) == numberKind {
			return true
		}
	}
	return false
}

// numbersColumns recognises the header that pandas gives unnamed columns: an empty cell, then 0, 1, 2.
func (f *finder) numbersColumns(row int32) bool {
	for j := 1; j < f.width(row); j++ {
		if shown(f.cell(row, j)) != fmt.Sprint(j-1) {
			return false
		}
	}
	return row == 0
}

// blocks divides the grid into tables.
func (f *finder) blocks() []block {
	var blocks []block
	var gap []int32
	for row := range int32(len(f.rows)) {
		if !f.isData(row) {
			gap = append(gap, row)
			continue
		}
		if blocks == nil || gap != nil && f.startsTable(blocks[len(blocks)-1], gap) {
			blocks = append(blocks, block{top: row - int32(len(gap))})
			gap = nil
		}
		b := &blocks[len(blocks)-1]
		b.rows, b.skipped, gap = append(b.rows, row), append(b.skipped, gap...), nil
	}
	return blocks
}

// startsTable reports whether the rows of text in gap end the table b and head another.
func (f *finder) startsTable(b block, gap []int32) bool {
	if !slices.ContainsFunc(gap, func(row int32) bool { return !f.repeatsTop(b, row) }) {
		return false
	}
	last := gap[len(gap)-1]
	named := dateHeaders.has(wordsOf(f.cell(last, f.keys[0]))) && f.width(last) > 1
	spaced := slices.ContainsFunc(gap, f.followsBlank)
	return named || (spaced || len(b.rows) < 3) && slices.ContainsFunc(gap, f.isHeader)
}

// repeatsTop reports whether a row is a copy of a title or header of b, as in files put end to end.
func (f *finder) repeatsTop(b block, row int32) bool {
	for above := max(b.top, b.rows[0]-maxHeaderRows); above < b.rows[0]; above++ {
		same := f.width(above) == f.width(row)
		for j := 0; same && j < f.width(row); j++ {
			same = f.cell(above, j) == f.cell(row, j)
		}
		if same {
			return true
		}
	}
	return false
}

// locate finds the table in the grid, and its fields.
func (r *reader) locate() error {
	if err := r.turnUpright(); err != nil {
		return err
	}
	if width := r.grid.widest(sample(r.grid.allRows(), 200)); width > series.MaxColumns+1 {
		return series.CheckSize(1, width)
	}
	f := newFinder(r.grid)
	blocks := f.blocks()
	if blocks == nil {
		return r.noNumbers()
	}
	b, err := r.chooseBlock(f, blocks)
	if err != nil {
		return err
	}
	r.rows = b.rows
	if last := r.rows[len(r.rows)-1]; len(r.rows) > 1 && f.followsBlank(last) && f.width(last) == 1 && len(f.kinds) > 1 {
		r.rows = r.rows[:len(r.rows)-1] // the date of the download
	}
	width := r.grid.widest(r.rows)
	if err := series.CheckSize(len(r.rows), width-1); err != nil {
		return err
	}
	r.reportSkipped(f, b, len(blocks) == 1)
	return r.readHeader(b.top, width)
}

func (r *reader) noNumbers() error {
	if len(r.grid.rows) == 1 {
		return fault.Data("the file has no rows of numbers, only %q; give a table with a column of prices or returns", r.grid.sentence(0))
	}
	return fault.Data("the file has no column of numbers: %s is %q; give a table with a column of prices or returns, or set separator", r.grid.place(1), r.grid.sentence(1))
}

// turnUpright transposes a table whose dates run along a row.
func (r *reader) turnUpright() (err error) {
	g := r.grid
	for row := range int32(min(len(g.rows), maxHeaderRows)) {
		width, dates := g.width(row), 0
		for j := range min(width, 50) {
			if classify(g.cell(row, j)) == dateKind {
				dates++
			}
		}
		last := int32(len(g.rows) - 1)
		if dates >= 3 && dates >= min(width, 50)*3/4 && classify(g.cell(last, 0)) != dateKind && classify(g.cell(last, width-1)) != dateKind {
			r.note("The dates run along a row, so rows and columns are swapped.")
			r.grid, err = g.transposed(row)
			return err
		}
	}
	return nil
}

// chooseBlock picks the first table that is not dwarfed by another.
func (r *reader) chooseBlock(f *finder, blocks []block) (block, error) {
	const mostListed = 100
	longest := len(slices.MaxFunc(blocks, func(a, b block) int { return cmp.Compare(len(a.rows), len(b.rows)) }).rows)
	r.source.Table = cmp.Or(r.Table, 1+slices.IndexFunc(blocks, func(b block) bool { return 2*len(b.rows) >= longest }))
	if r.Table > len(blocks) {
		return block{}, fault.Option("table is %d, but the file has %s", r.Table, count(len(blocks), "table"))
	}
	describe := func(b block) string {
		description := count(len(b.rows), "row") + " from " + f.place(b.rows[0])
		if title := b.rows[0] - 2; title >= b.top && f.width(title) == 1 {
			return f.sentence(title) + ", " + description
		}
		return description
	}
	for _, b := range blocks[:min(len(blocks), mostListed)] {
		r.source.Tables = append(r.source.Tables, describe(b))
	}
	chosen := blocks[r.source.Table-1]
	if len(blocks) > 1 {
		tell := r.warn
		if r.Table > 0 || !slices.ContainsFunc(blocks, func(b block) bool { return b.top != chosen.top && len(b.rows) > 2 }) {
			tell = r.note
		}
		tell("The file has %d tables, and only table %d was read (%s); the option table picks another.", len(blocks), r.source.Table, describe(chosen))
	}
	return chosen, nil
}

func (r *reader) reportSkipped(f *finder, b block, alone bool) {
	unread := slices.DeleteFunc(slices.Clone(b.skipped), func(row int32) bool {
		return f.repeatsTop(b, row) || strings.HasPrefix(f.cell(row, 0), "#") && !isMissing(f.cell(row, 0))
	})
	if len(unread) < len(b.skipped) {
		r.note("Comments and repeated headers among the data were left out (%s).", count(len(b.skipped)-len(unread), "row"))
	}
	if len(unread) > 0 {
		r.warn("Rows that do not fit the table were left out (%s); the first is %s: %q.", count(len(unread), "row"), f.place(unread[0]), f.sentence(unread[0]))
	}
	if next := r.rows[len(r.rows)-1] + 1; alone && int(next) < len(f.rows) {
		tell, below := r.note, len(f.rows)-int(next)
		if below > 2 && f.hasNumber(next) {
			tell = r.warn
		}
		tell("Text below the table was left out (%s), from %s: %q.", count(below, "row"), f.place(next), f.sentence(next))
	}
}
