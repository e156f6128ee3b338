package series

// Source says how a file was read. A field that shares its name with an option
// of the reader holds the value that would give this reading; it is empty where
// the option does not apply.
type Source struct {
	Format     string   // "text", "json" or "xlsx"
	File       string   `wire:",omitempty"` // the member of a zip
	Files      []string `wire:",omitempty"`
	Sheet      string   `wire:",omitempty"`
	Sheets     []string `wire:",omitempty"`
	Encoding   string   `wire:",omitempty"`
	Separator  string   `wire:",omitempty"`
	Table      int      // from 1
	Tables     []string // a description of each table in the file
	HeaderRows int
	Decimal    string `wire:",omitempty"`
	Time       string
	DateFormat string `wire:",omitempty"`
	Symbol     string
	Value      string   `wire:",omitempty"`
	Values     []string `wire:",omitempty"`
	Duplicates string   `wire:",omitempty"`
	Panel      bool     // the columns are different series, not the open, close and volume of one
	Fields     []Field
	Preview    [][]string // the table's oldest rows, as written
}

// Field is a column of the file and the use that was made of it.
type Field struct {
	Name string
	Role string // "time", "symbol", "number" or "ignored"
}
