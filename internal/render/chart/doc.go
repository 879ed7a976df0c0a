// Package chart draws dsgo's plots with gonum/plot, all in one style.
//
// A plot is described, not drawn step by step. A [Panel] is two axes and layers: [Line], [Band], [Rule], [Bars],
// [Intervals] and [Heat], or those that [Fan] and [Histogram] make. A [Figure] is a grid of panels under a title and a
// legend, written as PNG, SVG or PDF; package page puts single panels into HTML. The legend lists each layer that has a label.
//
// Any text and any numbers are safe: text is wrapped or cut to fit and is never markup, and a value that is not finite leaves a gap.
package chart
