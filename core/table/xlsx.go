package table

import (
	"archive/zip"
	"cmp"
	"errors"
	"math"
	"path"
	"strconv"
	"strings"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/series"
)

const workbookPath = "xl/workbook.xml"

// workbook is what the sheets of an xlsx file share.
type workbook struct {
	archive  *zip.Reader
	unpacked uint64
	sheets   []sheet
	strings  []string
	styles   []style
	epoch    float64 // the serial of 1970-01-01
	err      error
}

type sheet struct {
	name, path string
	hidden     bool
}

// style is how a cell's number is shown.
type style uint8

const (
	plainStyle style = iota
	dateStyle
	clockStyle
	percentStyle
)

// readWorkbook fills the grid from the sheet that is asked for, or else from
// the first visible one with a real table; notes and cover pages often come before it.
func (r *reader) readWorkbook(archive *zip.Reader) error {
	const realTable = 20
	b := &workbook{archive: archive, epoch: excelEpoch}
	b.readSheets()
	b.readStrings()
	b.readStyles()
	for _, s := range b.sheets {
		r.source.Sheets = append(r.source.Sheets, s.name)
	}
	candidates := b.sheets
	if r.Sheet != "" && b.err == nil {
		i, err := series.Find("sheet", r.Sheet, r.source.Sheets)
		if err != nil {
			return err
		}
		candidates = []sheet{{name: b.sheets[i].name, path: b.sheets[i].path}}
	}
	most := -1
	for _, s := range candidates {
		if s.hidden || most >= realTable || b.err != nil {
			continue
		}
		g, rows := b.readSheet(s), 0
		for _, block := range newFinder(g).blocks() {
			rows = max(rows, len(block.rows))
		}
		if rows > most {
			r.grid, r.source.Sheet, most = g, s.name, rows
		}
	}
	if r.grid == nil {
		return cmp.Or(b.err, fault.Data("the workbook has no visible sheet; name one with the option sheet, or save the table as CSV"))
	}
	r.note("Sheet %q was read; the workbook has: %s.", r.source.Sheet, series.List(r.source.Sheets))
	return b.err
}

// part opens a file of the workbook; one that is absent has no tags.
func (b *workbook) part(name string) *xmlScanner {
	file := member(b.archive, name)
	if file == nil || b.err != nil {
		return &xmlScanner{}
	}
	if b.unpacked += min(file.UncompressedSize64, MaxBytes+1); b.unpacked > MaxBytes {
		b.err = tooLarge("the unpacked workbook")
		return &xmlScanner{}
	}
	var content []byte
	content, b.err = extract(file)
	return &xmlScanner{rest: decodeUTF8(content)}
}

func (b *workbook) readSheets() {
	const maxSheets = 1000
	targets := map[string]string{}
	for x := b.part("xl/_rels/workbook.xml.rels"); x.next(); {
		target, absolute := strings.CutPrefix(x.attribute("Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		targets[x.attribute("Id")] = target
	}
	for x := b.part(workbookPath); x.next() && len(b.sheets) < maxSheets; {
		switch system := x.attribute("date1904"); {
		case x.name == "workbookPr" && (system == "1" || system == "true"):
			b.epoch = excelEpoch - 1462
		case x.name == "sheet":
			b.sheets = append(b.sheets, sheet{strings.Clone(x.attribute("name")), targets[x.attribute("id")], strings.HasSuffix(x.attribute("state"), "idden")})
		}
	}
}

func (b *workbook) readStrings() {
	for x := b.part("xl/sharedStrings.xml"); x.next(); {
		if x.name == "si" {
			b.strings = append(b.strings, x.runs("/si"))
		}
	}
}

func (b *workbook) readStyles() {
	custom := map[string]style{}
	for x, inCells := b.part("xl/styles.xml"), false; x.next() && x.name != "/cellXfs"; {
		switch id := x.attribute("numFmtId"); {
		case x.name == "numFmt":
			custom[id] = styleOfCode(x.attribute("formatCode"))
		case x.name == "cellXfs":
			inCells = true
		case x.name == "xf" && inCells:
			s, isCustom := custom[id]
			if !isCustom {
				s = builtInStyle(id)
			}
			b.styles = append(b.styles, s)
		}
	}
}

// builtInStyle follows the numbering of ECMA-376 part 1, 18.8.30.
func builtInStyle(id string) style {
	switch n, _ := strconv.Atoi(id); {
	case n == 9, n == 10:
		return percentStyle
	case 18 <= n && n <= 21, n == 32, n == 33, 45 <= n && n <= 47:
		return clockStyle
	case 14 <= n && n <= 22, 27 <= n && n <= 36, 50 <= n && n <= 58:
		return dateStyle
	}
	return plainStyle
}

// styleOfCode reads a number format, passing over its literal text and [colours].
func styleOfCode(code string) style {
	var letters []byte
	for i := 0; i < len(code); i++ {
		switch c := code[i]; c {
		case '\\', '_', '*':
			i++
		case '"':
			i += 1 + max(0, strings.IndexByte(code[i+1:], '"'))
		case '[':
			i += max(0, strings.IndexByte(code[i:min(len(code), i+64)], ']'))
		default:
			letters = append(letters, c)
		}
	}
	switch kept := strings.ToLower(string(letters)); {
	case strings.ContainsAny(kept, "yd"), strings.Contains(kept, "mmm"):
		return dateStyle
	case strings.ContainsAny(kept, "hs"):
		return clockStyle
	case strings.Contains(kept, "%"):
		return percentStyle
	}
	return plainStyle
}

func (b *workbook) readSheet(s sheet) *grid {
	g := newGrid("row")
	line, column := 0, 0
	for x := b.part(s.path); x.next() && g.err == nil; {
		switch x.name {
		case "row":
			g.endRow(line)
			stated, _ := strconv.ParseUint(x.attribute("r"), 10, 31)
			line, column = max(line+1, int(stated)), 0
		case "c":
			skipped := max(0, columnOf(x.attribute("r"))-column)
			g.pending, column = g.pending+skipped, column+skipped+1
			g.add(b.readCell(x))
		}
	}
	g.endRow(line)
	b.err = cmp.Or(b.err, g.err)
	return g
}

// columnOf is the column, from 0, of a reference such as AB12; it is -1 for none.
func columnOf(reference string) int {
	column := 0
	for i := 0; i < min(len(reference), 3) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = 26*column + int(reference[i]-'A') + 1
	}
	return column - 1
}

func (b *workbook) readCell(x *xmlScanner) string {
	cellType, styleNumber, value := x.attribute("t"), x.attribute("s"), ""
	for open := !x.empty; open && x.next() && x.name != "/c"; {
		switch x.name {
		case "v":
			value = x.text()
		case "is":
			value = x.runs("/is")
		}
	}
	switch {
	case value == "":
		return ""
	case cellType == "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(b.strings) {
			b.err = damaged("xlsx file", errors.New("a cell's text is absent"))
			return ""
		}
		return b.strings[i]
	case cellType == "b":
		return strconv.FormatBool(value == "1")
	case cellType == "e":
		return "#N/A"
	case cellType != "" && cellType != "n":
		return value
	}
	if i, _ := strconv.Atoi(styleNumber); i >= 0 && i < len(b.styles) && b.styles[i] != plainStyle {
		return b.show(value, b.styles[i])
	}
	return typed + value
}

// show writes a styled number as the sheet shows it.
func (b *workbook) show(value string, s style) string {
	const lastSerial = 400_000
	x, err := strconv.ParseFloat(value, 64)
	switch plausible := err == nil && math.Abs(x) < lastSerial; {
	case !plausible:
		return typed + value
	case s == percentStyle:
		return typed + strconv.FormatFloat(100*x, 'g', 15, 64) + "%"
	case x >= 0 && x < 1 && (s == clockStyle || x > 0):
		_, clock, _ := strings.Cut(series.FormatTime(math.Round(x*series.Day)), "T")
		return cmp.Or(clock, "00:00:00")
	case x >= 1 && x < 60 && b.epoch == excelEpoch:
		x++ // Excel counts a 29 February 1900
	}
	return series.FormatTime(daysFrom(b.epoch)(x))
}
