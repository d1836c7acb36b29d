"""One `hass` process."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
import os
from pathlib import Path
import sys

from homeassistant.const import RESTART_EXIT_CODE

from .errors import DemoError

STOP_TIMEOUT = 60
LOG_LINES_SHOWN = 15


class HassProcess:
    """Runs Home Assistant on a prepared folder, again whenever it asks to restart."""

    def __init__(self, folder: Path, variables: Mapping[str, str] = {}) -> None:
        self._folder = folder
        # Without PYTHONPATH, the integration is found as it is for a user.
        inherited = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        self._environment = {**inherited, **variables}
        self.output = folder / "hass-output.log"
        self.pid: int | None = None

    async def run(self) -> None:
        """Return when Home Assistant has shut down; cancel this to shut it down."""
        self.output.write_bytes(b"")
        while (code := await self._run_once()) == RESTART_EXIT_CODE:
            pass
        if code != 0:
            lines = self.output.read_text(errors="replace").splitlines()
            raise DemoError(
                f"Home Assistant stopped with code {code}. The end of {self.output}:\n"
                + "\n".join(lines[-LOG_LINES_SHOWN:])
            )

    async def _run_once(self) -> int:
        with self.output.open("ab") as output:
            process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", Path(__file__).with_name("loopback_hass.py")),
                *("--config", self._folder, "--skip-pip", "--log-no-color"),
                cwd=self._folder,
                env=self._environment,
                stdin=asyncio.subprocess.PIPE,
                stdout=output,
                stderr=output,
                # Ctrl-C reaches only us, so the stick outlasts Home Assistant.
                start_new_session=True,
            )
        self.pid = process.pid
        try:
            return await process.wait()
        finally:
            with suppress(ProcessLookupError, TimeoutError):
                process.terminate()
                await asyncio.wait_for(process.wait(), STOP_TIMEOUT)
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
