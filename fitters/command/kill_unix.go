//go:build unix

package command

import (
	"os/exec"
	"syscall"
)

// killWithChildren gives the program a process group, and kills all of it when
// the command's context ends.
func killWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
