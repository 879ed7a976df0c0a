//go:build !unix

package slurm

import "os/exec"

func ownProcessGroup(*exec.Cmd) {}
