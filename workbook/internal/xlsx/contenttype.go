package xlsx

import "strings"

// workbookTypes gives the content type of the workbook part by the file's extension.
// Excel refuses a file in which the two disagree.
var workbookTypes = map[string]string{
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
	".xltx": "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml",
	".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
	".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
}

// WriteAs gives each copy of the workbook the content type of an extension, such as .xlsm.
// It reports false, and changes nothing, if the workbook has macros and such a file cannot.
func (b *Book) WriteAs(ext string) bool {
	contentType := workbookTypes[strings.ToLower(ext)]
	if firstOfKind(b.links, "vbaProject").part != "" && !strings.Contains(contentType, "macroEnabled") {
		return false
	}
	b.contentType = contentType
	return true
}

// retype declares the content type that WriteAs has chosen.
func (r *rewrite) retype() {
	want := r.book.contentType
	if want == "" {
		return
	}
	for _, e := range r.types.root.all("Override") {
		if partKey(e.attr("PartName")) == partKey(r.book.part) {
			r.types.setAttr(e, "ContentType", want)
			return
		}
	}
	r.types.appendTo(r.types.root, `<Override PartName="/`+escape(r.book.part)+`" ContentType="`+want+`"/>`)
}
