// Command release builds dsgo's archives and Debian packages. From the top of a clone:
//
//	go run ./internal/release [-target linux/amd64] [-out dist]
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"dsgo/internal/version"
)

var targets = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

// A release is what all targets share.
type release struct {
	version, maintainer, out string
	date                     time.Time
	documents                []file
}

// A file is named with slashes.
type file struct {
	name    string
	content []byte
	program bool
}

func main() {
	log.SetFlags(0)
	var r release
	only := flag.String("target", "", "build only this one of "+strings.Join(targets, ", "))
	flag.StringVar(&r.out, "out", "dist", "the folder to write to")
	flag.StringVar(&r.maintainer, "maintainer", "The dsgo Authors", "the Debian packages' maintainer")
	onlyLicences := flag.Bool("licences", false, "build nothing, and print the licences of the libraries in the first target")
	flag.Parse()
	chosen := targets
	if *only != "" {
		chosen = []string{*only}
	}
	if flag.NArg() > 0 || !slices.Contains(targets, chosen[0]) || strings.ContainsAny(r.maintainer, "\r\n") {
		flag.Usage()
		os.Exit(2)
	}
	if *onlyLicences {
		notices, err := licences(environmentOf(chosen[0]))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Print(string(notices))
	} else if err := r.build(chosen); err != nil {
		log.Fatal(err)
	}
}

func (r *release) build(targets []string) (err error) {
	if _, err := os.Stat(filepath.Join("cmd", "dsgo")); err != nil {
		return errors.New("run this from the top of a clone of dsgo")
	}
	r.version, _, _ = strings.Cut(version.String(), "+")
	r.date = releaseDate()
	if r.documents, err = documents(os.DirFS(".")); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		system, processor, _ := strings.Cut(target, "/")
		environment := environmentOf(target)
		binary, err := compile(environment)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		notices, err := licences(environment)
		if err != nil {
			return err
		}
		for _, p := range r.packages(system, processor, binary, notices) {
			if err := r.write(p.name, p.content); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(p.content), p.name)
		}
	}
	return r.write("SHA256SUMS", sums.Bytes())
}

func environmentOf(target string) []string {
	system, processor, _ := strings.Cut(target, "/")
	return []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + processor, "GOAMD64=v1", "GOARM64=v8.0"}
}

func (r *release) write(name string, content []byte) error {
	path := filepath.Join(r.out, name)
	log.Printf("%s (%.1f MB)", path, float64(len(content))/1e6)
	return errors.Join(os.MkdirAll(r.out, 0o777), os.WriteFile(path, content, 0o666))
}

func compile(environment []string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "dsgo-release-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "dsgo")
	if _, err := goTool(environment, "build", "-trimpath", "-ldflags=-s -w", "-o", path, "./cmd/dsgo"); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

func goTool(environment []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), environment...), os.Stderr
	out, err := cmd.Output()
	return strings.TrimSpace(string(out)), err
}

// releaseDate is that of the last commit, so that a commit always gives the same bytes.
func releaseDate() time.Time {
	seconds := os.Getenv("SOURCE_DATE_EPOCH")
	if seconds == "" {
		out, _ := exec.Command("git", "log", "-1", "--format=%ct").Output() // a copy without git gets today's date
		seconds = strings.TrimSpace(string(out))
	}
	if n, err := strconv.ParseInt(seconds, 10, 64); err == nil {
		return time.Unix(n, 0).UTC()
	}
	return time.Now().UTC().Truncate(time.Second)
}
