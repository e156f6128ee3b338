package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/series"
)

const (
	maxHeaderRows = 20
	previewRows   = 6
)

// The uses that are made of a field.
const (
	timeRole    = "time"
	symbolRole  = "symbol"
	numberRole  = "number"
	ignoredRole = "ignored"
)

// field is a column of the file.
type field struct {
	index   int
	kind    kind
	role    string
	name    string
	labels  []string // its cell in each header row that is used, top first
	words   []string // the words of its name
	values  []float64
	percent bool // cells have a percent sign
}

func (f *field) rename(name string) { f.name, f.words = name, wordsOf(name) }

func fieldNames(fields []*field) []string {
	names := make([]string, len(fields))
	for j, f := range fields {
		names[j] = f.name
	}
	return names
}

// chooseField finds the field that an option names; it is nil for "none".
func chooseField(option, name string, fields []*field) (*field, error) {
	j, err := series.Find(option, name, append(fieldNames(fields), none))
	if err != nil || j == len(fields) {
		return nil, err
	}
	return fields[j], nil
}

// fieldNamed finds the first field whose whole name is in v, or nil.
func fieldNamed(fields []*field, v vocabulary) *field {
	if j := slices.IndexFunc(fields, func(f *field) bool { return f.isOnly(v) }); j >= 0 {
		return fields[j]
	}
	return nil
}

func fieldsWhere(fields []*field, keep func(*field) bool) []*field {
	return slices.DeleteFunc(slices.Clone(fields), func(f *field) bool { return !keep(f) })
}

// readHeader makes the fields, and names them from the rows between top and the data.
func (r *reader) readHeader(top int32, width int) error {
	rows, err := r.headerRows(top)
	if err != nil {
		return err
	}
	kinds := r.grid.columnKinds(r.rows, width)
	labels := r.grid.texts(rows, min(max(width, r.grid.widest(rows)), series.MaxColumns+1))
	if r.HeaderRows == nil {
		labels = usefulLabels(labels, kinds)
	}
	if len(labels) == 1 {
		if labels[0], err = r.align(labels[0], kinds); err != nil {
			return err
		}
	}
	for j, k := range kinds {
		f := &field{index: j, kind: k, role: ignoredRole}
		for _, row := range labels {
			f.labels = append(f.labels, strings.Join(strings.Fields(row[j]), " "))
		}
		f.rename(strings.Join(strings.Fields(strings.Join(f.labels, " ")), " "))
		if k != numberKind && len(labels) > 1 && len(rows) > 0 {
			f.rename(cmp.Or(strings.Clone(shown(r.grid.cell(rows[len(rows)-1], j))), f.name))
		}
		r.fields = append(r.fields, f)
	}
	r.nameIndex(rows)
	r.source.HeaderRows = len(rows)
	r.source.Preview = r.grid.texts(r.rows[:min(len(r.rows), previewRows)], width)
	r.noteHeader(rows)
	return nil
}

func (r *reader) noteHeader(rows []int32) {
	first := r.rows[0]
	if len(rows) == 0 {
		r.note("There is no header row.")
	} else if first = rows[0]; len(rows) > 1 {
		r.note("The header has %d rows.", len(rows))
	}
	if first > 0 && r.source.Table == 1 {
		r.note("Text above the table was left out (%s).", count(int(first), "row"))
	}
}

// headerRows finds the rows above the data that could name its columns.
func (r *reader) headerRows(top int32) ([]int32, error) {
	g, first := r.grid, r.rows[0]
	if r.HeaderRows != nil {
		// A header of numbers passes for data, so the rows that are lacking come from there.
		taken := max(0, *r.HeaderRows-int(first-top))
		if taken >= len(r.rows) {
			return nil, fault.Option("headerRows is %d, which leaves no data", *r.HeaderRows)
		}
		rows := append(rowRange(first-int32(*r.HeaderRows-taken), first), r.rows[:taken]...)
		r.rows = r.rows[taken:]
		return rows, nil
	}
	width := g.widest(sample(r.rows, 100))
	var rows []int32
	for row := first - 1; row >= max(top, first-maxHeaderRows); row-- {
		if strings.Trim(g.sentence(row), "-=:+| ") == "" { // a rule under the header
			continue
		}
		indexName := row == first-1 && row > top && g.width(row-1) == width
		lone := g.width(row) == 1 && width > 1
		if lone && !indexName && (width > 2 || rows != nil || !isKnownHeader(g.cell(row, 0)) || len(wordsOf(g.cell(row, 0))) > 2) {
			break
		}
		if rows = slices.Insert(rows, 0, row); g.followsBlank(row) {
			break
		}
	}
	return rows, nil
}

// usefulLabels keeps the row that names the columns best, and any others that are needed to tell columns apart.
func usefulLabels(labels [][]string, kinds []kind) [][]string {
	if len(labels) < 2 {
		return labels
	}
	main, best := 0, -1
	for i, row := range labels {
		if score := labelScore(row, kinds); score >= best {
			main, best = i, score
		}
	}
	used := map[int]bool{main: true}
	pick := func() (rows [][]string) {
		for i, row := range labels {
			if used[i] {
				rows = append(rows, row)
			}
		}
		return rows
	}
	for i := len(labels) - 1; i >= 0; i-- {
		before := distinctNames(pick(), kinds)
		if before == countOf(kinds, numberKind) {
			break
		}
		if spread(labels[i], kinds); i != main {
			used[i] = true
			used[i] = distinctNames(pick(), kinds) > before
		}
	}
	return pick()
}

// spread repeats each label over the empty cells to its right, which a merged cell leaves.
func spread(row []string, kinds []kind) {
	for j := 1; j < len(kinds); j++ {
		if row[j] == "" && kinds[j] == numberKind && (j > 1 || kinds[0] == numberKind || !isKnownHeader(row[0])) {
			row[j] = row[j-1]
		}
	}
}

func labelScore(row []string, kinds []kind) int {
	score := 2 * distinctNames([][]string{row}, kinds)
	for j, k := range kinds {
		f := field{words: wordsOf(row[j])}
		switch {
		case k == numberKind && f.priceRank() > unknownRank:
			score += 2
		case k == dateKind && (f.is(dateHeaders) || f.is(clockWords)):
			score++
		}
	}
	return score
}

func distinctNames(rows [][]string, kinds []kind) int {
	names := map[string]bool{}
	for j, k := range kinds {
		name := ""
		for _, row := range rows {
			name += row[j]
		}
		if k == numberKind && name != "" {
			names[name] = true
		}
	}
	return len(names)
}

func countOf[T comparable](items []T, wanted T) (n int) {
	for _, item := range items {
		if item == wanted {
			n++
		}
	}
	return n
}

// align fits a header to data of another width, and refuses rows that were split in the wrong places.
func (r *reader) align(names []string, kinds []kind) ([]string, error) {
	width, spaced := len(kinds), r.source.Separator == "spaces"
	for j := 0; spaced && j+1 < len(names) && len(names) > width; j++ {
		if adjustedWords.has(wordsOf(names[j])) && closeWords.has(wordsOf(names[j+1])) {
			names = slices.Replace(names, j, j+2, names[j]+" "+names[j+1])
		}
	}
	named := len(names)
	for named > 0 && names[named-1] == "" {
		named--
	}
	first := field{words: wordsOf(names[0])}
	namesTime := first.is(dateHeaders) || first.is(clockWords) || first.isOnly(shortTimeHeaders)
	switch {
	case spaced && named > width:
		return nil, fault.Data("the header has %d words but the rows have %d cells, so the names cannot be matched; separate the columns by commas or tabs, or set headerRows to 0", named, width)
	case named >= width || r.source.Format != "text":
	case named == width-1 && kinds[1] == clockKind && (spaced || namesTime):
		return slices.Insert(names, 1, ""), nil
	case named == width-1 && !namesTime && names[0] != "" && (kinds[0] == dateKind || r.grid.cell(r.rows[0], 0) == "1"):
		return slices.Insert(names, 0, ""), nil // R names no column for its row names
	case r.source.Separator == "comma" && kinds[named] == numberKind:
		row := r.rows[slices.IndexFunc(r.rows, func(row int32) bool { return r.grid.width(row) > named })]
		if r.splitsNumber(row) {
			return nil, fault.Data("%s has %d cells but the header has %d, as when numbers contain commas and are not in quotes; save the file with semicolons or quotes, or set headerRows to 0",
				r.grid.place(row), r.grid.width(row), named)
		}
	}
	return names, nil
}

// splitsNumber reports whether two neighbouring cells could be the halves of one number.
func (r *reader) splitsNumber(row int32) bool {
	for j := 1; j < r.grid.width(row); j++ {
		if classify(r.grid.cell(row, j-1)+","+r.grid.cell(row, j)) == numberKind && isDigit((r.grid.cell(row, j) + " ")[0]) {
			return true
		}
	}
	return false
}

// nameIndex takes the first column's name from the row of its own that pandas gives it.
func (r *reader) nameIndex(rows []int32) {
	if len(rows) > 1 && r.grid.width(rows[len(rows)-1]) == 1 && len(r.fields) > 1 {
		r.fields[0].rename(strings.Clone(shown(r.grid.cell(rows[len(rows)-1], 0))))
	}
}

// uniqueNames gives each field a name of its own.
func uniqueNames(fields []*field) {
	var names series.Namer
	for _, f := range fields {
		f.name = names.Unique(cmp.Or(f.name, fmt.Sprintf("column %d", f.index+1)))
	}
}
