// Package catalog lists the product's modules.
package catalog

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/bank"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/counterparty"
	"creditsheet/workbook/internal/analysis/decisions"
	"creditsheet/workbook/internal/analysis/derivatives"
	"creditsheet/workbook/internal/analysis/dynamics"
	"creditsheet/workbook/internal/analysis/estimation"
	"creditsheet/workbook/internal/analysis/firms"
	"creditsheet/workbook/internal/analysis/icaap"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/analysis/marketrisk"
	"creditsheet/workbook/internal/analysis/movement"
	"creditsheet/workbook/internal/analysis/operational"
	"creditsheet/workbook/internal/analysis/outlook"
	"creditsheet/workbook/internal/analysis/pools"
	"creditsheet/workbook/internal/analysis/portfolio"
	"creditsheet/workbook/internal/analysis/premium"
	"creditsheet/workbook/internal/analysis/projection"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/analysis/returns"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/analysis/trades"
)

// All is everything that a workbook can ask for. Result sheets stand in this order.
var All = analysis.NewCatalog(book.Sheet,
	bank.Module,
	book.Module,
	capital.Module,
	solvency.Module,
	derivatives.Module,
	operational.Module,
	impairment.Module,
	projection.Module,
	movement.Module,
	decisions.Module,
	portfolio.Module,
	returns.Module,
	ratings.Module,
	outlook.Module,
	estimation.Module,
	market.Module,
	premium.Module,
	trades.Module,
	marketrisk.Module,
	icaap.Module,
	pools.Module,
	counterparty.Module,
	firms.Module,
	dynamics.Module,
)
