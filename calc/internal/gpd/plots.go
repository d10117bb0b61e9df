package gpd

import (
	"math"
	"slices"
)

// Point is a point of a chart.
type Point struct{ X, Y float64 }

// MeanExcessPlot gives, for each loss as a threshold X, the mean excess Y of the losses above it.
// The points lie on a line from where a GPD fits. Thresholds that fewer than four losses exceed are
// left out, as is usual. There are at most limit points, in ascending order.
func MeanExcessPlot(losses []float64, limit int) []Point {
	const minAbove = 4
	sorted := slices.Sorted(slices.Values(losses))
	var points []Point
	sum := 0.0
	for i := len(sorted) - 2; i >= 0; i-- {
		sum += sorted[i+1]
		above := len(sorted) - 1 - i
		if above >= minAbove && sorted[i] < sorted[i+1] {
			points = append(points, Point{X: sorted[i], Y: sum/float64(above) - sorted[i]})
		}
	}
	slices.Reverse(points)
	return thin(points, limit)
}

// QQ is the QQPlot of the losses in the tail, which include the Threshold.
func (f Fitted) QQ(limit int) []Point {
	points := QQPlot(f.Excesses, f.Exceeded, limit)
	for i, p := range points {
		points[i] = Point{X: f.Threshold + p.X, Y: f.Threshold + p.Y}
	}
	return points
}

// QQPlot pairs the k-th largest of n losses, Y, with the loss X that a distribution exceeds
// with the probability k/(n + 1). There are at most limit points, in ascending order.
func QQPlot(losses []float64, exceeded func(probability float64) float64, limit int) []Point {
	n := len(losses)
	points := make([]Point, n)
	for i, loss := range slices.Sorted(slices.Values(losses)) {
		points[i] = Point{X: float64(n-i) / float64(n+1), Y: loss}
	}
	points = thin(points, limit)
	for i := range points {
		points[i].X = exceeded(points[i].X)
	}
	return points
}

// thin keeps at most limit points: each of the last ones, and ever fewer towards the first.
func thin(points []Point, limit int) []Point {
	n := len(points)
	if n <= limit {
		return points
	}
	kept := make([]Point, limit)
	rank := 0 // counted from the last point
	for i := range kept {
		growth := math.Pow(float64(n)/float64(max(rank, 1)), 1/float64(limit-i))
		rank = min(max(rank+1, int(math.Round(float64(rank)*growth))), n-(limit-1-i))
		kept[limit-1-i] = points[n-rank]
	}
	return kept
}
