package ast

import (
	"fmt"
	"strings"
	"testing"

	"dsgo/model"
)

func parse(source string) (*Program, error) {
	return Parse([]Chunk{{Pos: model.Pos{File: "m.m", Line: 1, Column: 1}, Text: source}})
}

// prefix writes a tree in prefix notation.
func prefix(n *Node) string {
	switch n.Op {
	case "number":
		return fmt.Sprint(n.Number)
	case "name", "text":
		return n.Name
	}
	parts := []string{n.Op}
	for _, arg := range n.Args {
		parts = append(parts, prefix(arg))
	}
	return "<" + strings.TrimSpace(strings.Join(parts, " ")) + ">"
}

func TestPrecedenceAndSpacing(t *testing.T) {
	for source, want := range map[string]string{
		"-a^-2*b":       "<* <negate <^ a <negate 2>>> b>",
		"1:n+1":         "<range 1 <+ n 1>>",
		"[a -b, a - b]": "<matrix <a <negate b> <- a b>>>",
		"s.c{1}(:)":     "<() <{} <. s c> 1> <all>>",
		"hold on":       "<() hold on>",
	} {
		program, err := parse(source)
		if err != nil {
			t.Fatal(err)
		}
		if got := prefix(program.Body[0].Value); got != want {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}

func TestAnOpenBlockIsNamedByLine(t *testing.T) {
	if _, err := parse("x = 1;\nwhile x\n"); err == nil || !strings.HasPrefix(err.Error(), "m.m:2:1:") {
		t.Errorf("got %v", err)
	}
}
