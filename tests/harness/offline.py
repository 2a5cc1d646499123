"""Runs a command with no network but loopback: `python -m tests.harness.offline COMMAND...`."""

import fcntl
import os
import shutil
import socket
import struct
import subprocess
import sys

_SET_INTERFACE_FLAGS, _UP = 0x8914, 0x1


def _raise_loopback():
    with socket.socket() as handle:
        fcntl.ioctl(handle, _SET_INTERFACE_FLAGS, struct.pack("16sH22x", b"lo", _UP))


def main(command):
    if command[0] == "--inside":
        _raise_loopback()
        os.execvp(command[1], command[1:])
    unshare = ["unshare", "--net"] + ([] if os.geteuid() == 0 else ["--map-root-user"])
    if not shutil.which("unshare") or subprocess.run([*unshare, "true"]).returncode:
        sys.exit(
            "The live tests need Linux and `unshare --net`, to keep the agents off the network."
        )
    os.execvp("unshare", [*unshare, sys.executable, "-m", __spec__.name, "--inside", *command])


if __name__ == "__main__":
    main(sys.argv[1:])
