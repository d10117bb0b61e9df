package solvency_test

import (
	"testing"

	"creditsheet/calc/solvency"
)

func TestLimitsAndTheirEdges(t *testing.T) {
	type group = solvency.Concentration
	for _, c := range []struct {
		tier1  float64
		group  group
		limit  float64
		status solvency.Status
	}{
		{100, group{ToOthers: 22.49}, 25, solvency.WithinLimit},
		{100, group{ToOthers: 22.5}, 25, solvency.NearLimit},
		{100, group{ToOthers: 25}, 25, solvency.NearLimit},
		{100, group{ToOthers: 25.01}, 25, solvency.Breach},
		{100, group{ToBanks: 101, HasBank: true}, 100, solvency.Breach},
		{400, group{ToBanks: 120, HasBank: true}, 150, solvency.WithinLimit},
		{1000, group{ToBanks: 240, HasBank: true}, 250, solvency.NearLimit},
		{100, group{ToBanks: 10, ToOthers: 24, HasBank: true}, 100, solvency.NearLimit},
		{100, group{ToBanks: 10, ToOthers: 26, HasBank: true}, 25, solvency.Breach},
		{1000, group{ToBanks: 151, HasBank: true, BetweenGSIIs: true}, 150, solvency.Breach},
		{-5, group{ToOthers: 1}, 0, solvency.Breach},
		{-5, group{}, 0, solvency.WithinLimit},
	} {
		limit, status := solvency.Limits{Tier1: c.tier1, BankAllowance: 150}.Assess(c.group)
		if !near(limit, c.limit) || status != c.status {
			t.Errorf("%+v: limit %v and status %v", c, limit, status)
		}
	}
	if limits := (solvency.Limits{Tier1: 3}); !limits.IsLarge(0.3) || limits.IsLarge(0.29) {
		t.Error("an exposure is large from 10% of Tier 1 on")
	}
}
