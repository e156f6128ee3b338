package series

// Source says how a file was read. Most fields are named after the option
// that overrules them, and hold the value that the option would take.
type Source struct {
	Format string // "text", "json" or "xlsx"
}
