"""Run a command once on each database server, which is started for it and thrown away.

The command's pytest runs only the tests that have a recorder, on that server.
"""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
import hashlib
import os
from pathlib import Path
import secrets
import shutil
import signal
import socket
import subprocess
import sys
from tempfile import TemporaryDirectory
import time

from .bootstrap import HOME, ROOT, index_options, say

PACKAGES = "mariadb-server postgresql libmariadb-dev gcc pkg-config"
LOOPBACK = "127.0.0.1"
PATIENCE = 120
# Neither server runs as root.
OWNER = "nobody" if os.geteuid() == 0 else None


@dataclass(frozen=True)
class Server:
    create: list[str]
    run: list[str]
    ready: str
    """What its log says once it takes connections."""
    stop: signal.Signals
    url: str


def program(name: str) -> str:
    """Debian keeps some of them off the path."""
    folders = [os.environ["PATH"], "/usr/sbin"]
    folders += map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))
    found = shutil.which(name, path=os.pathsep.join(folders))
    return found or sys.exit(f"{name} is missing. On Debian: apt install {PACKAGES}")


def mariadb(folder: Path, port: int, password: str) -> Server:
    (grant := folder / "grant.sql").write_text(
        f"GRANT ALL ON *.* TO tests@'{LOOPBACK}' IDENTIFIED BY '{password}';\n"
    )
    common = ["--no-defaults", f"--datadir={folder}/data", "--skip-name-resolve"]
    return Server(
        [program("mariadb-install-db"), *common, "--skip-test-db"],
        [
            program("mariadbd"),
            *common,
            f"--bind-address={LOOPBACK}",
            f"--port={port}",
            f"--socket={folder}/socket",
            f"--init-file={grant}",
            # Each test creates its tables, and none needs them after a power cut.
            "--innodb-file-per-table=0",
            "--innodb-flush-log-at-trx-commit=0",
            "--debug-no-sync",
        ],
        "ready for connections",
        signal.SIGTERM,
        f"mysql://tests:{password}@{LOOPBACK}:{port}/tests?charset=utf8mb4",
    )


def postgresql(folder: Path, port: int, password: str) -> Server:
    (secret := folder / "password").write_text(password)
    data = ["-D", f"{folder}/data"]
    access = ["--username=tests", "--auth=scram-sha-256", f"--pwfile={secret}"]
    return Server(
        [program("initdb"), *data, *access, "-E", "UTF8", "--no-locale", "--no-sync"],
        [program("postgres"), *data, "-h", LOOPBACK, "-p", str(port), "-k", "", "-F"],
        "ready to accept connections",
        # SIGTERM would wait for every client to leave.
        signal.SIGINT,
        f"postgresql://tests:{password}@{LOOPBACK}:{port}/tests",
    )


SERVERS = {"mariadb": mariadb, "postgresql": postgresql}


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


@contextmanager
def running(kind: Callable[[Path, int, str], Server]) -> Iterator[str]:
    """Give the URL of a new server's database."""
    with TemporaryDirectory(prefix="se-metering-") as name:
        folder, log = Path(name), Path(name, "log")
        server = kind(folder, free_port(), secrets.token_hex())
        if OWNER:
            for path in (folder, *folder.iterdir()):
                shutil.chown(path, OWNER)

        def start(command: list[str]) -> subprocess.Popen[bytes]:
            with log.open("w") as out:
                return subprocess.Popen(
                    command, cwd=folder, user=OWNER, stdout=out, stderr=out
                )

        if start(server.create).wait():
            sys.exit(f"The server could not be set up:\n{log.read_text()}")
        process, give_up = start(server.run), time.monotonic() + PATIENCE
        try:
            while server.ready not in log.read_text():
                if process.poll() is not None or time.monotonic() > give_up:
                    sys.exit(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield server.url
        finally:
            process.send_signal(server.stop)
            try:
                process.wait(PATIENCE)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def drivers() -> Path:
    """Apart from the other packages, as MariaDB's has to be compiled."""
    pins = ROOT / "requirements" / "databases.txt"
    folder = HOME / f"drivers-{hashlib.sha256(pins.read_bytes()).hexdigest()[:8]}"
    if not (stamp := folder / "installed").exists():
        say(f"Installing the database drivers in {folder}")
        uv = [sys.executable, "-m", "uv", "pip", "install", "-q", "-p", sys.executable]
        wanted = ["--no-deps", "-r", str(pins), "--target", str(folder)]
        if subprocess.run([*uv, *wanted, *index_options()], check=False).returncode:
            sys.exit(f"The drivers need PyPI and, on Debian: apt install {PACKAGES}")
        stamp.touch()
    return folder


def main() -> int:
    parser = argparse.ArgumentParser("scripts/databases", description=__doc__)
    parser.add_argument("--only", choices=SERVERS, help="use just this server")
    parser.add_argument("command", nargs=argparse.REMAINDER, help="as in: scripts/test")
    arguments = parser.parse_args()
    if not arguments.command:
        parser.error("give a command, such as: scripts/test tests/past")
    # So that the server is stopped then too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    paths = filter(None, (str(drivers()), os.environ.get("PYTHONPATH")))
    variables = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    failed = []
    for name in [arguments.only] if arguments.only else SERVERS:
        say(f"== {name}")
        with running(SERVERS[name]) as url:
            options = f"-p tests.databases --drop-existing-db --dburl {url}"
            variables["PYTEST_ADDOPTS"] = options
            if subprocess.run(arguments.command, env=variables, check=False).returncode:
                failed.append(name)
    if failed:
        say(f"Failed on {' and '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
