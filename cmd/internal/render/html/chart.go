package html

import (
	"fmt"
	"html/template"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A chart is drawn small and scaled up, so that its text is still readable on a phone.
const chartWidth, chartHeight = 380, 230

// ink names a colour of the style sheet, which has a light and a dark set of them.
type ink string

const (
	inkText   ink = "muted"
	inkGrid   ink = "line"
	inkData   ink = "data"
	inkTheory ink = "theory"
	inkBand   ink = "band"
	inkMark   ink = "mark"
	inkGood   ink = "good"
)

var inks = []ink{inkText, inkGrid, inkData, inkTheory, inkBand, inkMark, inkGood}

// standIn returns the colour that the library draws with until svg puts the variable in its place.
func (i ink) standIn() color.RGBA {
	return color.RGBA{R: 1, B: uint8(slices.Index(inks, i)), A: 255}
}

// figure is a chart as a page shows it. One with no SVG is only its caption.
type figure struct {
	Title, Caption string
	SVG            template.HTML
	Legend         []legendEntry
}

type legendEntry struct {
	Shape string // a class of the style sheet
	Ink   ink
	Text  string
}

// chart collects layers, and a legend entry for each one that has a name.
type chart struct {
	plot   *plot.Plot
	legend []legendEntry
}

func newChart(x, y axis) *chart {
	p := plot.New()
	p.BackgroundColor = nil
	x.apply(&p.X)
	y.apply(&p.Y)
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		a.Label.TextStyle.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 11}
		a.Tick.Label.Font, a.Label.Padding, a.Padding = a.Label.TextStyle.Font, 5, 0
		a.Label.TextStyle.Color, a.Tick.Label.Color = inkText.standIn(), inkText.standIn()
		a.Color, a.Tick.Color, a.Tick.Length = inkGrid.standIn(), inkGrid.standIn(), 4
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color, grid.Horizontal.Width = nil, inkGrid.standIn(), 0.5
	p.Add(grid)
	return &chart{plot: p}
}

// add keeps the axes as they were given, where the library would stretch them over the layer.
func (c *chart) add(layer plot.Plotter, entry legendEntry) {
	x, y := c.plot.X, c.plot.Y
	c.plot.Add(layer)
	c.plot.X, c.plot.Y = x, y
	if entry.Text != "" && !slices.Contains(c.legend, entry) {
		c.legend = append(c.legend, entry)
	}
}

// steps draws a line that holds each value until the next point.
func (c *chart) steps(name string, i ink, points plotter.XYs) {
	style := draw.LineStyle{Color: i.standIn(), Width: 1.8}
	c.add(&plotter.Line{XYs: points, StepStyle: plotter.PostStep, LineStyle: style}, legendEntry{"line", i, name})
}

// dashes draws what theory expects.
func (c *chart) dashes(name string, points plotter.XYs) {
	style := draw.LineStyle{Color: inkTheory.standIn(), Width: 1.1, Dashes: []vg.Length{4, 3}}
	c.add(&plotter.Line{XYs: points, LineStyle: style}, legendEntry{"dashes", inkTheory, name})
}

func (c *chart) dots(name string, i ink, points plotter.XYs) {
	if len(points) > 0 {
		style := draw.GlyphStyle{Color: i.standIn(), Radius: 2.6, Shape: draw.CircleGlyph{}}
		c.add(&plotter.Scatter{XYs: points, GlyphStyle: style}, legendEntry{"dot", i, name})
	}
}

// whiskers draws a vertical range through each point.
func (c *chart) whiskers(i ink, points plotter.XYs, ranges plotter.YErrors) {
	c.add(&plotter.YErrorBars{XYs: points, YErrors: ranges, LineStyle: draw.LineStyle{Color: i.standIn(), Width: 1}, CapWidth: 4}, legendEntry{})
}

func (c *chart) box(name string, i ink, left, right, bottom, top float64) {
	corners := plotter.XYs{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
	c.add(&plotter.Polygon{XYs: []plotter.XYs{corners}, Color: i.standIn()}, legendEntry{"box", i, name})
}

func (c *chart) figure(title, caption string) figure {
	canvas := vgsvg.New(chartWidth, chartHeight)
	c.plot.Draw(draw.Crop(draw.New(canvas), 1, -4, 2, -4))
	var document strings.Builder
	_, _ = canvas.WriteTo(&document) // a Builder takes everything
	var replacements []string
	for _, i := range inks {
		rgb := i.standIn()
		replacements = append(replacements, fmt.Sprintf("#%02X%02X%02X", rgb.R, rgb.G, rgb.B), "var(--"+string(i)+")")
	}
	_, drawing, _ := strings.Cut(document.String(), "<g") // what comes before suits a file, not a page
	svg := fmt.Sprintf(`<svg viewBox="0 0 %d %d" role="img" aria-label="%s"><g%s`,
		chartWidth, chartHeight, template.HTMLEscapeString(title), strings.NewReplacer(replacements...).Replace(drawing))
	return figure{title, caption, template.HTML(svg), c.legend}
}
