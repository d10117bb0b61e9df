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
