"""Set platecheck up in `.venv`, and run it or its tests. It needs only Python 3.11 or newer.

python start.py run cases/roro-test-deck.toml     any command of platecheck
python start.py test                              the tests; further arguments go to pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Only the first time, and whenever the dependencies have changed."""
    project = (ROOT / "pyproject.toml").read_bytes()
    stamp = ENVIRONMENT / f"installed{extras}"
    if stamp.exists() and stamp.read_bytes() == project:
        return
    print(f"Installing platecheck in {ENVIRONMENT}", file=sys.stderr)
    if not any(PYTHON.parent.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}"]
    subprocess.run(pip, cwd=ROOT, stdout=sys.stderr, check=True)
    stamp.write_bytes(project)


def main(arguments: list[str]) -> int:
    is_test = arguments[:1] == ["test"]
    try:
        install("[dev]" if is_test else "")
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"The set-up failed: {error}\nIt needs Python 3.11 or newer with venv, and PyPI.", file=sys.stderr)
        return 2
    module = ["pytest", "-n", "auto", *arguments[1:]] if is_test else ["platecli", *arguments]
    with subprocess.Popen([PYTHON, "-m", *module], cwd=ROOT if is_test else None) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:  # the command has it too, and keeps what is finished
                continue
    return process.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
