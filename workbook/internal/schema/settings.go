package schema

// The Settings sheet. Its rows are declared as Columns, by the analyses that use them.
var (
	SettingName = &Column{
		Name: "Setting", Also: []string{"Name", "Parameter", "Key", "Option"}, Required: true,
		Help: "The name of a setting.",
	}
	SettingValue = &Column{
		Name: "Value", Also: []string{"Values"}, Required: true,
		Help: "Its value. A blank leaves the default in force.",
	}
	SettingsSheet = &Sheet{
		Name: "Settings", Also: []string{"Setting", "Parameters", "Options", "Config", "Configuration", "Model settings"},
		Help:    "One row per setting. All are optional.",
		Columns: []*Column{SettingName, SettingValue},
	}
)

// The Value map sheet.
var (
	MappedColumn = &Column{Name: "Column", Also: []string{"Field"}, Required: true, Help: "The column of ours in which the code stands, such as Asset class."}
	MappedCode   = &Column{Name: "Code", Also: []string{"Your code", "From"}, Required: true, Help: "Your own code, such as RET_HOME."}
	MappedValue  = &Column{Name: "Value", Also: []string{"Meaning", "To"}, Required: true, Help: "What the code means, such as residential mortgage. Enter n/a to read it as a blank."}
	ValueMap     = &Sheet{
		Name: "Value map", Also: []string{"Value maps", "Value mapping", "Code map"}, Auxiliary: true, NoFilter: true,
		Help:    "Translates your own codes, in a column of ours on any sheet. One row per code.",
		Columns: []*Column{MappedColumn, MappedCode, MappedValue},
	}
)
