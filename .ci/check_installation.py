"""Install thetascope as a user would, from a built wheel and from a git URL, and use it outside the checkout.

Both are made from the last commit, not from the working tree.
"""

import os
import re
import subprocess
import sys
import tempfile
import threading
import urllib.request
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PACKAGES = ("app", "model", "viewers", "sample_data")
DEMO_PATIENCE_SECONDS = 300


def output_of(*command: str | Path) -> str:
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        sys.exit(f"{done.stdout}\nFailed with status {done.returncode}: {' '.join(map(str, command))}")
    return done.stdout


def build_wheel(scratch: Path) -> Path:
    output_of("git", "clone", "--quiet", CHECKOUT, scratch / "source")
    output_of(sys.executable, "-m", "build", "--quiet", "--outdir", scratch / "dist", scratch / "source")
    (wheel,) = (scratch / "dist").glob("*.whl")
    return wheel


def check_files(package: Path) -> None:
    tracked = output_of("git", "-C", CHECKOUT, "ls-tree", "-r", "--name-only", "HEAD", *PACKAGES).splitlines()
    if missing := [name for name in [*tracked, "py.typed"] if not (package / name).is_file()]:
        sys.exit(f"The installation lacks {', '.join(missing)}. See package-data in pyproject.toml.")


def check_call(program: Path, samples: Path) -> None:
    inputs = {"--reference": "reference.fa.gz", "--tumor": "tumor.bam", "--normal": "normal.bam"}
    options = [f"{option}={samples / name}" for option, name in inputs.items()]
    output_of(program, "call", *options, "--purity", "0.75", "-o", "run")
    output_of(program, "filter", "run", "--fdr", "0.05", "-o", "accepted.vcf")
    if "\nchr1\t5000\t" not in Path("accepted.vcf").read_text():
        sys.exit("The clonal SNV of the sample data, at chr1:5000, was not accepted.")


def check_demo(program: Path) -> None:
    command: list[str | Path] = [program, "demo", "--no-browser"]
    environment = os.environ | {"XDG_DATA_HOME": str(Path.cwd() / "data")}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as demo:
        watchdog = threading.Timer(DEMO_PATIENCE_SECONDS, demo.kill)
        watchdog.start()
        try:
            found = (re.search(r"http://(127\.0\.0\.1|localhost):\S+", line) for line in demo.stdout or ())
            address = next(filter(None, found), None)
            if address is None:
                sys.exit("'thetascope demo' ended without printing its URL.")
            browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
            if b"Bokeh" not in browser.open(address[0]).read():
                sys.exit("'thetascope demo' served a page without the app.")
        finally:
            watchdog.cancel()
            demo.terminate()


def main() -> None:
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        venv.create(scratch / "environment", with_pip=True)
        python, program = (scratch / "environment" / "bin" / name for name in ("python", "thetascope"))
        pip = (python, "-m", "pip", "--quiet", "--disable-pip-version-check")
        for source in (build_wheel(scratch), f"git+{(scratch / 'source').as_uri()}"):
            os.chdir(tempfile.mkdtemp(dir=scratch))
            output_of(*pip, "install", "--no-compile", "--constraint", CHECKOUT / "constraints.txt", source)
            package = Path(output_of(python, "-c", "import thetascope; print(thetascope.__path__[0])").strip())
            check_files(package)
            check_call(program, package / "sample_data")
            check_demo(program)
            output_of(*pip, "uninstall", "--yes", "thetascope")
            print(f"Installed from {source}: call, filter and demo work.", flush=True)


if __name__ == "__main__":
    main()
