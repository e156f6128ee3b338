package table_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/volscope/volscope/core/fault"
	"github.com/volscope/volscope/core/internal/fixture"
	"github.com/volscope/volscope/core/series"
	"github.com/volscope/volscope/core/table"
)

// reading is a file and its dataset, as summary writes it.
type reading struct {
	name, file, want string
	options          table.Options
	tells            string // a part of some note or warning
}

// refusal is a file and the error that it must get.
type refusal struct {
	name, file string
	options    table.Options
	code       fault.Code
	says       string
	option     string
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		t.Run(r.name, func(t *testing.T) {
			data := mustRead(t, []byte(r.file), r.options)
			if got := summary(data); got != r.want {
				t.Errorf("\n got %s\nwant %s\n%q", got, r.want, data.Notes)
			}
			if told := strings.Join(append(data.Notes, data.Warnings...), " "); !strings.Contains(told, r.tells) {
				t.Errorf("%q does not say %q", told, r.tells)
			}
		})
	}
}

func checkRefusals(t *testing.T, refusals []refusal) {
	t.Helper()
	for _, r := range refusals {
		t.Run(r.name, func(t *testing.T) {
			data, err := table.Read([]byte(r.file), r.options)
			if err == nil {
				t.Fatalf("read as %s", summary(data))
			}
			got := fault.From(err)
			if got.Code != r.code || !strings.Contains(got.Message, r.says) || got.Option != r.option {
				t.Errorf("got %s (option %q): %s", got.Code, got.Option, got.Message)
			}
			if r.code == fault.Ambiguous && len(got.Choices) < 2 {
				t.Errorf("choices are %q", got.Choices)
			}
		})
	}
}

func mustRead(t *testing.T, content []byte, options table.Options) series.Dataset {
	t.Helper()
	data, err := table.Read(content, options)
	if err == nil {
		err = data.Check()
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// summary writes a dataset on one line: the times, then each column, with a star on the suggested one.
func summary(data series.Dataset) string {
	var parts []string
	write := func(label string, values []float64, format func(float64) string) {
		for _, x := range values {
			label += " " + format(x)
		}
		parts = append(parts, strings.TrimSpace(label))
	}
	if data.Time != nil {
		write("", data.Time, series.FormatTime)
	}
	for _, column := range data.Columns {
		label := column.Name
		if column.Holds.IsReturns() {
			label += "/" + string(column.Holds)
		}
		if column.Name == data.Suggested {
			label += "*"
		}
		write(label, column.Values, number)
	}
	return strings.Join(parts, " | ")
}

func sameValues(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// zipped packs names and contents, which alternate.
func zipped(files ...string) string { return zippedBy(zip.Store, files...) }

func deflated(content string) string { return zippedBy(zip.Deflate, "prices.csv", content) }

func zippedBy(method uint16, files ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		fixture.Must(fixture.Must(archive.CreateHeader(&zip.FileHeader{Name: files[i], Method: method})).Write([]byte(files[i+1])))
	}
	fixture.Must(0, archive.Close())
	return out.String()
}

func gzipped(content string) string {
	var out bytes.Buffer
	stream := fixture.Must(gzip.NewWriterLevel(&out, gzip.BestSpeed))
	fixture.Must(stream.Write([]byte(content)))
	fixture.Must(0, stream.Close())
	return out.String()
}
