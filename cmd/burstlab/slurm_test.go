//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// onSlurm returns a site for a test that needs the Slurm of scripts/with-slurm.
func onSlurm(t *testing.T, methods string) site {
	if os.Getenv("BURSTLAB_TEST_SLURM") == "" {
		t.Skip(`needs a Slurm of its own: run "make test-slurm"`)
	}
	return newSite(t, methods)
}

func slurmSays(t *testing.T, program string, args ...string) string {
	t.Helper()
	out, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", program, err, out)
	}
	return strings.TrimSpace(string(out))
}

// The twelve fits are more than MaxArraySize, which is 8.
func TestSlurmGivesTheLocalResults(t *testing.T) {
	s := onSlurm(t, smallGrid+"slurm: {partition: main, account: lab, time: 5, memory: 500M, throttle: 2}")
	got := s.run("--executor", "slurm")
	if s.whole() != 12 || got != newSite(t, smallGrid).run() {
		t.Error("the results differ from a local run's, or fits are missing from the cache")
	}
	jobs := slurmSays(t, "scontrol", "show", "job")
	for _, setting := range []string{"Account=lab", "TimeLimit=00:05:00", "MinMemoryNode=500M", "ArrayTaskThrottle=2", "ArrayTaskId=7"} {
		if !strings.Contains(jobs, setting) {
			t.Errorf("no job has %s", setting)
		}
	}
	if s.run("--executor", "slurm", "--set", "slurm.partition=absent") != got {
		t.Error("a cached run, which submits nothing, gives other results")
	}
	cmd, complaints := s.start("", "--executor", "slurm", "--set", "slurm.partition=absent", "--no-cache")
	if s.finish(cmd, complaints, 2) != got || !strings.Contains(complaints.String(), "invalid partition") {
		t.Errorf("a refused job changed the results, or the error is: %s", complaints)
	}
}

func TestSlurmRetriesACancelledTask(t *testing.T) {
	for retries, code := range map[string]int{"1": 0, "0": 3} {
		s := onSlurm(t, "methods: [{fitter: poisson}, "+slowOnce+"]\nslurm: {memory: 500, retries: "+retries+"}")
		cmd, complaints := s.start("", "--executor", "slurm")
		s.await("hanging")
		job, _ := os.ReadFile(filepath.Join(s.dir, "hanging"))
		slurmSays(t, "scancel", strings.TrimSpace(string(job))+"_1")
		got := s.finish(cmd, complaints, code)
		if code == 0 && got != s.run("--no-cache") {
			t.Error("the results differ from a local run's")
		}
		if code == 3 && (!strings.Contains(got, "its Slurm task left no result") || s.whole() != 1) {
			t.Errorf("got %.2000s", got)
		}
	}
}

func TestSlurmJobsEndOnCtrlC(t *testing.T) {
	s := onSlurm(t, "methods: ["+slowOnce+", {fitter: poisson}]\nslurm: {throttle: 1}")
	s.interrupt("--executor", "slurm")
	for started := time.Now(); slurmSays(t, "squeue", "--noheader") != ""; time.Sleep(200 * time.Millisecond) {
		if time.Since(started) > time.Minute {
			t.Fatal("the job is still in the queue")
		}
	}
}
