"""A command that runs beside the workers, in a process of its own."""

import logging
import os
import subprocess
import sys
import time

RESTART_SECONDS = 5  # From one start to the next, so that one that cannot run does not spin.
STOP_SECONDS = 10

logger = logging.getLogger("folio_storage.serve")


class Companion:
    def __init__(self, command: str) -> None:
        self.command = command
        self.process: subprocess.Popen[bytes] | None = None
        self.next_start = 0.0

    def keep_running(self) -> None:
        if time.monotonic() < self.next_start or (self.process and self.process.poll() is None):
            return
        if self.process:
            logger.error("a process has ended, and is started again", extra={"fields": {"command": self.command}})
        self.next_start = time.monotonic() + RESTART_SECONDS
        arguments = [sys.executable, "-m", "folio_storage", self.command, f"--parent={os.getpid()}"]
        # The path is ours, so that it runs this very code from whatever folder.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
        self.process = subprocess.Popen(arguments, env=environment, stdin=subprocess.DEVNULL)

    def stop(self) -> None:
        if self.process:
            self.process.terminate()
            try:
                self.process.wait(STOP_SECONDS)
            except subprocess.TimeoutExpired:
                self.process.kill()
