package book

import "creditsheet/workbook/internal/schema"

// The values of Change reason.
const (
	ByModel  = "model"
	Acquired = "acquired"
	Sold     = "sold"
)

// The columns that only the movement since the previous period needs.
var (
	WrittenOff = dormant(amount("Written off", "What was written off since the previous period. Keep the row of a facility that is gone, with an amount of 0, to give it.",
		"Write-off", "Write-offs", "Amount written off", "Charge-offs"))
	ChangeReason = dormant(choice("Change reason", "Model, if a new model changed the facility's estimates. Acquired or sold, if it came or went with a business or a portfolio. For the RWA flow.", nil,
		option(ByModel, "model change", "model update"), option(Acquired, "acquisition"), option(Sold, "disposal", "disposed")))

	MovementColumns = []*schema.Column{WrittenOff, ChangeReason}
)
