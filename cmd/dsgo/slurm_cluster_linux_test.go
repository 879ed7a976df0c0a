package main

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"dsgo/internal/testenv"
)

const slurmConfiguration = `ClusterName=test
SlurmctldHost=HOST(ADDRESS)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmctldPort=%d
SlurmdPort=%d
SlurmUser=WHO
SlurmdUser=WHO
AuthInfo=socket=DIR/munge.sock,cred_expire=5
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
NodeName=n1 NodeHostname=HOST NodeAddr=ADDRESS CPUs=8
PartitionName=p Nodes=n1 Default=YES State=UP
`

// startSlurm starts a one-node Slurm of the test's own on loopback, and points Slurm's commands at it.
func startSlurm(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("a real Slurm takes some seconds")
	}
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	for _, name := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Program(t, name)
	}
	// The test's own folder has too long a name for a socket.
	dir, err := os.MkdirTemp("", "slurm")
	must(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	must(t, os.Chmod(dir, 0o755))
	must(t, os.Mkdir(filepath.Join(dir, "state"), 0o755))
	must(t, os.Mkdir(filepath.Join(dir, "spool"), 0o755))
	key := make([]byte, 128)
	rand.Read(key)
	must(t, os.WriteFile(filepath.Join(dir, "munge.key"), key, 0o600))
	host, address := loopbackHost(t)
	who, err := user.Current()
	must(t, err)
	ports := freePorts(t, address)
	configuration := strings.NewReplacer("HOST", host, "ADDRESS", address, "DIR", dir, "WHO",
		who.Username).Replace(fmt.Sprintf(slurmConfiguration, ports[0], ports[1]))
	t.Setenv("SLURM_CONF", writeFile(t, dir, "slurm.conf", configuration))

	in := func(name string) string { return filepath.Join(dir, name) }
	startDaemon(t, dir, "munged", "-F", "-f", "--key-file="+in("munge.key"), "--socket="+in("munge.sock"),
		"--pid-file="+in("munge.pid"), "--log-file="+in("munge.log"), "--seed-file="+in("munge.seed"))
	await(t, "munge's socket", func() bool { _, err := os.Stat(in("munge.sock")); return err == nil })
	startDaemon(t, dir, "slurmctld", "-D")
	await(t, "the controller", func() bool {
		connection, err := net.Dial("tcp", fmt.Sprint(address, ":", ports[0]))
		return err == nil && connection.Close() == nil
	})
	startDaemon(t, dir, "slurmd", "-D", "-N", "n1")
	await(t, "an idle node", func() bool { return slurmSays(t, "sinfo", "--noheader", "--format=%t") == "idle" })
	// Tasks are not the daemons' children, so they must go first.
	t.Cleanup(func() {
		for _, id := range strings.Fields(slurmSays(t, "squeue", "--noheader", "--format=%F")) {
			slurmSays(t, "scancel", id)
		}
		await(t, "an empty queue", func() bool { return slurmSays(t, "squeue", "--noheader") == "" })
	})
}

// loopbackHost makes sure of where the daemons will listen: at the address of the machine's name.
func loopbackHost(t *testing.T) (host, address string) {
	name, err := os.Hostname()
	must(t, err)
	addresses, _ := net.DefaultResolver.LookupIP(t.Context(), "ip4", name)
	if len(addresses) == 0 || slices.ContainsFunc(addresses, func(ip net.IP) bool { return !ip.IsLoopback() }) {
		testenv.Missing(t, "a line in /etc/hosts that puts "+name+" on loopback")
	}
	host, _, _ = strings.Cut(name, ".")
	return host, addresses[0].String()
}

func freePorts(t *testing.T, address string) (ports [2]int) {
	for i := range ports {
		listener, err := net.Listen("tcp", address+":0")
		must(t, err)
		defer listener.Close()
		ports[i] = listener.Addr().(*net.TCPAddr).Port
	}
	return ports
}

func startDaemon(t *testing.T, dir, name string, args ...string) {
	t.Helper()
	log, err := os.Create(filepath.Join(dir, name+".out"))
	must(t, err)
	daemon := exec.Command(name, args...)
	daemon.Dir, daemon.Stdout, daemon.Stderr = dir, log, log
	daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM} // a test that times out runs no clean-up
	must(t, daemon.Start())
	t.Cleanup(func() {
		_ = daemon.Process.Signal(syscall.SIGTERM)
		defer time.AfterFunc(5*time.Second, func() { _ = daemon.Process.Kill() }).Stop()
		_ = daemon.Wait()
		if log.Close(); t.Failed() {
			said := fileText(t, dir, name+".out")
			t.Logf("%s:\n%s", name, said[max(len(said)-2000, 0):])
		}
	})
}

func slurmSays(t *testing.T, name string, args ...string) string {
	t.Helper()
	output, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, output)
	}
	return strings.TrimSpace(string(output))
}
