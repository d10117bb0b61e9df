// Package trials holds the tests that try the whole program on stand-ins for what
// its users have. Each has a build tag, and a script of that name in .ci that installs what it needs:
//
//   - ooxml: Microsoft's Open XML SDK validator, for Excel's rules
//   - wine: Wine, for Windows
//   - samba: Samba, for a share, with smbclient as the officer
//   - slurm: Slurm, for many machines
//
// A test starts its own server, on this machine alone, and stops it again.
package trials
