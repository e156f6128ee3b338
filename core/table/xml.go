package table

import (
	"strconv"
	"strings"
)

// xmlScanner steps through the tags of a workbook's parts. It is all the XML
// that they need, at a small part of the size and time of encoding/xml.
type xmlScanner struct {
	rest       string
	name       string // without its namespace; that of a closing tag starts with a slash
	attributes string
	empty      bool // the tag closes itself
}

// next moves to the following tag, and reports whether there is one.
func (x *xmlScanner) next() bool {
	s, i := x.rest, 0
	for i < len(s) && s[i] != '<' {
		i++
	}
	start, local := i+1, i+1
	for i = start + 1; i < len(s) && s[i] > ' ' && s[i] != '>' && s[i] != '/'; i++ {
		if s[i] == ':' {
			local = i + 1
		}
	}
	nameEnd, quote := i, byte(0)
	for ; i < len(s) && (s[i] != '>' || quote != 0); i++ {
		if c := s[i]; c == quote {
			quote = 0
		} else if quote == 0 && (c == '"' || c == '\'') && s[start] != '!' {
			quote = c
		}
	}
	if i >= len(s) {
		x.rest, x.name = "", ""
		return false
	}
	x.name, x.attributes, x.empty, x.rest = s[local:nameEnd], s[nameEnd:i], s[i-1] == '/', s[i+1:]
	if s[start] == '/' && local > start {
		x.name = "/" + x.name
	}
	return true
}

// attribute returns the current tag's attribute of this name, in any namespace.
func (x *xmlScanner) attribute(name string) string {
	s := x.attributes
	for i := 0; i < len(s); i++ {
		if s[i] != '"' && s[i] != '\'' {
			continue
		}
		keyEnd := i
		for keyEnd > 0 && (s[keyEnd-1] == '=' || s[keyEnd-1] <= ' ') {
			keyEnd--
		}
		start := i + 1
		for i++; i < len(s) && s[i] != s[start-1]; {
			i++
		}
		if key := keyEnd - len(name); key > 0 && s[key:keyEnd] == name && (s[key-1] <= ' ' || s[key-1] == ':') {
			return unescapeXML(s[start:i])
		}
	}
	return ""
}

// text returns what stands between the current tag and the next.
func (x *xmlScanner) text() string {
	if x.empty {
		return ""
	}
	if data, ok := strings.CutPrefix(x.rest, "<![CDATA["); ok {
		data, x.rest, _ = strings.Cut(data, "]]>")
		return data
	}
	text, _, _ := strings.Cut(x.rest, "<")
	return unescapeXML(text)
}

// runs joins the text of the t elements before the closing tag, leaving out phonetic guides.
func (x *xmlScanner) runs(closing string) string {
	var text strings.Builder
	for phonetic, open := false, !x.empty; open && x.next() && x.name != closing; {
		switch x.name {
		case "rPh", "/rPh":
			phonetic = x.name == "rPh" && !x.empty
		case "t":
			if !phonetic {
				text.WriteString(x.text())
			}
		}
	}
	return strings.ReplaceAll(text.String(), "_x000D_", "")
}

var entities = map[string]string{"amp": "&", "lt": "<", "gt": ">", "quot": `"`, "apos": "'"}

func unescapeXML(text string) string {
	if strings.IndexByte(text, '&') < 0 {
		return text
	}
	parts := strings.Split(text, "&")
	for i, part := range parts[1:] {
		name, rest, _ := strings.Cut(part, ";")
		digits, base := strings.TrimPrefix(name, "#"), 10
		if hex, ok := strings.CutPrefix(digits, "x"); ok {
			digits, base = hex, 16
		}
		if code, err := strconv.ParseInt(digits, base, 32); err == nil {
			parts[i+1] = string(rune(code)) + rest
		} else {
			parts[i+1] = entities[name] + rest
		}
	}
	return strings.Join(parts, "")
}
