package sheets

import (
	"cmp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// finder works out which of the user's sheets is which of ours, and reads them.
type finder struct {
	*Input
	instructions
	request      Request
	settingNames *layout.Matcher
	matchers     map[*schema.Sheet]*layout.Matcher
	asleep       func(*schema.Column) bool // nil until the sources are claimed

	claims        map[*schema.Sheet]*claim
	lookupSources []Source // those that Lookup sheets names
	others        []unnamed
	mayBeBook     *inputSheet // it has a name of the book, but no header that we know
}

// claim is the sources that may be one of our sheets.
type claim struct {
	stated []Source // the setting Sheet names says so
	named  []Source // their names say so
	shared []Source // of the shared file, either way
}

// unnamed is a sheet whose name is none of ours.
type unnamed struct {
	Source
	top layout.Top
}

func (f Format) newFinder(request Request) *finder {
	return &finder{
		Input:   &Input{Log: new(issue.Log), format: f, sheets: make(map[*schema.Sheet]*inputSheet)},
		request: request, settingNames: layout.NewMatcher(f.Settings),
		matchers: make(map[*schema.Sheet]*layout.Matcher), claims: make(map[*schema.Sheet]*claim),
	}
}

// Read finds the declared sheets among the sources and reads them. It fails
// only if a file does; bad content goes to the log.
func (f Format) Read(request Request) (*Input, error) {
	in := f.newFinder(request)
	for _, step := range []func() error{in.readSettings, in.claimSources, in.leaveDormant, in.findKeys, in.readClaimed, in.readOthers, in.finish} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	in.reportIdleEntries()
	in.reportIdleMappings()
	return in.Input, nil
}

func (in *finder) matcher(sheet *schema.Sheet) *layout.Matcher {
	if in.matchers[sheet] == nil {
		in.matchers[sheet] = layout.SheetMatcher(in.readable(sheet), in.conv.Renamings)
	}
	return in.matchers[sheet]
}

func (in *finder) claim(sheet *schema.Sheet) *claim {
	if in.claims[sheet] == nil {
		in.claims[sheet] = new(claim)
	}
	return in.claims[sheet]
}

func (s Source) called() string { return cmp.Or(s.Called, s.Name) }

// isCalled reports whether a setting's name for a sheet is this one's. The sheet of a file with a long name has a shorter one.
func (s Source) isCalled(name string) bool {
	bare := strings.TrimSuffix(strings.ToLower(name), ".csv")
	return spelling.Fold(s.called()) == spelling.Fold(bare) || spelling.Fold(s.called()) == spelling.Fold(xlsx.FreeName(bare, nil))
}

func (s Source) top() (layout.Top, error) {
	head, err := s.Read(layout.HeaderDepth)
	if err != nil {
		return layout.Top{}, err
	}
	return layout.TopOf(head), nil
}

// SheetNamed gives the declared sheet that a name stands for, or nil.
func (f Format) SheetNamed(name string) *schema.Sheet {
	key := spelling.Fold(name)
	for _, s := range append(slices.Clip(f.Sheets), schema.SettingsSheet) {
		if spelling.Fold(s.Name) == key || spelling.SpelledAs(key, s.Also) {
			return s
		}
	}
	return f.transitionsNamed(name)
}

// ownNameFirst puts the source that has the sheet's own name before those with
// another spelling of it.
func ownNameFirst(sheet *schema.Sheet, sources []Source) {
	if i := slices.IndexFunc(sources, func(s Source) bool { return sheet.IsOwnName(s.called()) }); i > 0 {
		sources[0], sources[i] = sources[i], sources[0]
	}
}

// instructionFor gives what Sheet names, or else Lookup sheets, says of a source.
func (in *finder) instructionFor(src Source) (naming *sheetNaming, isLookup bool) {
	for i := range in.namings {
		if n := &in.namings[i]; src.isCalled(n.theirs) {
			n.used = true
			naming = cmp.Or(naming, n)
		}
	}
	for _, e := range in.lookups {
		if src.isCalled(e.text) {
			e.used = true
			isLookup = naming == nil
		}
	}
	return naming, isLookup
}

// claimSources sorts the sources by the sheet that the settings, or their names, make them.
func (in *finder) claimSources() error {
	in.nameCSVFiles()
	for _, src := range in.request.Sources {
		naming, isLookup := in.instructionFor(src)
		sheet, err := in.sheetCalled(src)
		switch {
		case err != nil:
			return err
		case naming != nil && naming.ours != nil:
			in.claim(naming.ours).stated = append(in.claim(naming.ours).stated, src)
		case naming != nil:
		case isLookup && (sheet == nil || sheet.Fills == nil):
			in.lookupSources = append(in.lookupSources, src)
		case sheet != nil:
			in.claim(sheet).named = append(in.claim(sheet).named, src)
		default:
			top, err := src.top()
			if err != nil {
				return err
			}
			in.others = append(in.others, unnamed{src, top})
		}
	}
	return in.claimSharedSources()
}

// claimSharedSources takes only the sheets that a name or a setting vouches for, and never a book.
func (in *finder) claimSharedSources() error {
	for _, src := range in.request.Shared {
		naming, isLookup := in.instructionFor(src)
		sheet, err := in.sheetCalled(src)
		if err != nil {
			return err
		}
		if naming != nil {
			sheet = naming.ours
		}
		switch {
		case isLookup && (sheet == nil || sheet.Fills == nil):
			if !slices.ContainsFunc(in.lookupSources, func(own Source) bool { return own.isCalled(src.called()) }) {
				in.lookupSources = append(in.lookupSources, src)
			}
		case sheet != nil && sheet != in.format.Book:
			in.claim(sheet).shared = append(in.claim(sheet).shared, src)
		}
	}
	return nil
}

// findKeys lists the headers that the filter and the look-ups go by.
func (in *finder) findKeys() error {
	for _, f := range in.filters {
		in.conv.Keys = append(in.conv.Keys, spelling.Fold(f.header))
	}
	for _, src := range in.lookupSources {
		top, err := src.top()
		if err != nil {
			return err
		}
		if headers := layout.Headers(in.matcher(in.format.Book), top); len(headers) > 0 {
			in.conv.Keys = append(in.conv.Keys, headers[0].Whole)
		}
	}
	return nil
}

// sheetCalled gives the sheet that a source's name stands for, or nil. A name
// such as Borrowers is a look-up's only where the source has no amounts of its own.
func (in *finder) sheetCalled(src Source) (*schema.Sheet, error) {
	sheet := in.format.SheetNamed(src.called())
	if own, err := in.isUsersOwn(sheet, src); own || err != nil {
		return nil, err
	}
	i := slices.IndexFunc(in.format.Sheets, func(s *schema.Sheet) bool {
		return s.Open && (s.IsOwnName(src.called()) || spelling.SpelledAs(spelling.Fold(src.called()), s.Also))
	})
	if i < 0 {
		return sheet, nil
	}
	lookup := in.format.Sheets[i]
	top, err := src.top()
	if err != nil {
		return nil, err
	}
	hasAmounts := slices.ContainsFunc(layout.Headers(in.matcher(lookup.Fills), top), func(m layout.Match) bool { return slices.Contains(lookup.Fills.Ledger, m.Column) })
	isAlone := len(in.request.Sources) == 1 && in.request.Sources[0].Name == src.Name
	switch {
	case !isAlone && (!hasAmounts || lookup.IsOwnName(src.called()) && in.hasNamedBook()):
		return lookup, nil
	case sheet == lookup:
		return nil, nil
	}
	return sheet, nil
}

func (in *finder) hasNamedBook() bool {
	return slices.ContainsFunc(in.request.Sources, func(src Source) bool { return in.format.SheetNamed(src.called()) == in.format.Book }) ||
		slices.ContainsFunc(in.namings, func(n sheetNaming) bool { return n.ours == in.format.Book })
}

// readClaimed reads the Value map first, as it bears on all other sheets.
func (in *finder) readClaimed() error {
	if err := in.readClaim(schema.ValueMap); err != nil {
		return err
	}
	if err := in.readShared(schema.ValueMap); err != nil {
		return err
	}
	in.readValueMap()
	for _, sheet := range in.format.Sheets {
		if sheet == schema.ValueMap {
			continue
		}
		if err := in.readClaim(sheet); err != nil {
			return err
		}
	}
	return nil
}

func (in *finder) readClaim(sheet *schema.Sheet) error {
	c := in.claim(sheet)
	if sheet.Open {
		if err := in.keyByFirstHeader(sheet, slices.Concat(c.stated, c.named, c.shared)); err != nil {
			return err
		}
	}
	if err := in.readNamed(sheet, c.named, len(c.stated) > 0); err != nil {
		return err
	}
	for _, src := range c.stated {
		s, err := in.readSheet(sheet, src)
		if err != nil {
			return err
		}
		in.add(sheet, s)
	}
	return nil
}

// add makes a sheet that was read the declared one, or a further part of it.
func (in *finder) add(sheet *schema.Sheet, s *inputSheet) {
	switch first := in.sheets[sheet]; {
	case s == nil:
	case first == nil:
		in.sheets[sheet] = s
	case first.table == nil:
		in.refuseRival(sheet, s.name)
	default:
		first.log.Absorb(&s.log)
		first.table.extend(s.table)
		first.name += ", " + s.name
	}
}

// readNamed reads the sheet from the source that has its own name, or else the
// one that has another spelling of it and looks the part. Such names as
// Portfolio and Matrix are given to all sorts of sheets. stated says that
// Sheet names gives the sheet a source too.
func (in *finder) readNamed(sheet *schema.Sheet, sources []Source, stated bool) error {
	ownNameFirst(sheet, sources)
	var candidates []*inputSheet
	for _, src := range sources {
		s, err := in.readSheet(sheet, src)
		if err != nil {
			return err
		}
		if s != nil {
			candidates = append(candidates, s)
		}
	}
	slices.SortStableFunc(candidates, func(a, b *inputSheet) int { return cmp.Compare(b.likeness, a.likeness) })
	for _, s := range candidates {
		switch first := in.sheets[sheet]; {
		case s.likeness < alike && sheet.Auxiliary:
			in.leaveAuxiliary(sheet, s)
		case s.likeness == unlike && sheet == in.format.Book && first == nil && !stated && len(candidates) == 1 && s.table.Len() > 0:
			in.mayBeBook = s
		case s.likeness == unlike, s.likeness == partlyLike && stated:
			in.warnOfUnlike(sheet, s.name)
		case first == nil && (!stated || sheet.Matrix == nil || s.likeness == ownName):
			in.sheets[sheet] = s
		case first == nil:
			in.warnOfUnlike(sheet, s.name)
		case s.likeness < first.likeness:
			first.log.Warnf(issue.Place{Sheet: s.name}, `This sheet was not read, as %s is taken from "%s". If its rows belong there, say so on Questions or in the setting Sheet names.`, sheet.Name, first.name)
			in.askIfPart(&first.log, sheet, s.name)
		default:
			in.refuseRival(sheet, s.name)
		}
	}
	return nil
}

func (in *finder) warnOfUnlike(sheet *schema.Sheet, name string) {
	in.Log.Warnf(issue.Place{Sheet: name}, "This sheet was not read, as it does not look like %s. If it should be read as that sheet, name it %[1]s to see what is wrong.", sheet.Name)
	in.askIfPart(in.Log, sheet, name)
}

// leaveAuxiliary reports a sheet that has the name of a look-up or a map, but not its columns.
func (in *finder) leaveAuxiliary(sheet *schema.Sheet, s *inputSheet) {
	at := issue.Place{Sheet: s.name}
	const message = "This sheet was not read as %s, which needs the columns %s. Add them, or name yours in the setting Column names."
	required := slices.DeleteFunc(slices.Clone(sheet.Columns), func(c *schema.Column) bool { return !c.Required })
	names := spelling.JoinWords(layout.ColumnNames(required), "and")
	if s.likeness == unlike && !sheet.IsOwnName(s.name) {
		in.Log.Notef(at, message, sheet.Name, names)
		return
	}
	in.Log.Warnf(at, message, sheet.Name, names)
	for _, q := range s.log.Questions() {
		q.Choices = append(q.Choices, issue.Saying("the sheet is not needed", namingSheet(s.name, issue.Ignore)))
		in.Log.Ask(q)
	}
}

// likeness is how surely a source is the declared sheet.
type likeness uint8

const (
	unlike likeness = iota
	partlyLike
	alike
	ownName
)

// refuseRival reports a second source with as good a claim as the one that was read.
func (in *finder) refuseRival(sheet *schema.Sheet, rival string) {
	s := in.sheets[sheet]
	s.log.Errorf(issue.Place{Sheet: rival}, `Both "%s" and "%s" may be the %s sheet. Name the one to use %[3]s, or say which on Questions or in the setting Sheet names.`, s.name, rival, sheet.Name)
	for _, name := range []string{s.name, rival} {
		s.log.Ask(sheetQuestion(name, sheet, namingSheet(name, sheet.Name)))
	}
	in.noteOffered(sheet, rival)
	switch {
	case s.table == nil:
		s.matrix.Failed = true
	case sheet.Ledger == nil:
		s.table.dropRows()
	default:
		s.table.failed = true
	}
}

// readSheet returns nil for a sheet without data.
func (in *finder) readSheet(sheet *schema.Sheet, src Source) (*inputSheet, error) {
	if src.CSV != nil {
		layout.KeepNames(sheet, in.matcher(sheet), src.CSV)
	}
	g, err := src.Read(xlsx.MaxRows + 1)
	if err != nil {
		return nil, err
	}
	s := &inputSheet{name: src.Name}
	if sheet.Matrix != nil {
		s.matrix = layout.ReadMatrix(sheet, g, in.conv, &s.log)
		if s.matrix == nil {
			return nil, nil
		}
		if len(s.matrix.Down) > 0 {
			s.likeness = alike
		}
	} else {
		s.table = in.readInAnyLayout(sheet, g, &s.log)
		if s.table == nil {
			return nil, nil
		}
		s.likeness = in.likenessOf(sheet, s.table)
	}
	if sheet.IsOwnName(src.called()) && (!sheet.Auxiliary || s.likeness == alike) {
		s.likeness = ownName
	}
	switch g.Encoding {
	case xlsx.Western:
		s.log.Notef(issue.Place{Sheet: src.Name}, "The file is not in UTF-8, and is read as Windows-1252. If letters in names look wrong, save it as CSV UTF-8.")
	case xlsx.OtherScript:
		s.log.Warnf(issue.Place{Sheet: src.Name}, "The file is not in UTF-8, and seems to be in a script other than Latin, so its names are garbled. Save it as CSV UTF-8.")
	}
	return s, nil
}

func (in *finder) likenessOf(sheet *schema.Sheet, t *Table) likeness {
	lacks := func(c *schema.Column) bool {
		return c.Required && !t.Has(c) && len(t.members[c]) == 0 && in.defaultFor(sheet, c) == nil && !(c.Numbered && slices.ContainsFunc(sheet.Ledger, t.Has))
	}
	switch {
	case len(t.fields) == 0:
		return unlike
	case slices.ContainsFunc(sheet.Columns, lacks):
		return partlyLike
	}
	return alike
}
