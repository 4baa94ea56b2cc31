"""Fuzzes each parser with atheris: `make fuzz`, or `make fuzz ARGS="--seconds 600 soup"`.

A target is a module in targets/ with `SEEDS`, some sound inputs, and `check(data)`, which raises
only if the parser has a fault. An input that shows one is left in build/fuzz/.
"""

import argparse
import importlib
import multiprocessing
import sys
from pathlib import Path

TARGETS = sorted(path.stem for path in (Path(__file__).parent / "targets").glob("*.py"))
FINDINGS = Path("build/fuzz")


def load(name):
    return importlib.import_module(f"tests.fuzz.targets.{name}")


def fuzz(name, seconds):
    """libFuzzer ends the process, so each target has its own."""
    import atheris

    with atheris.instrument_imports(include=["phlox", "simplefix"], exclude=["phlox.api"]):
        target = load(name)
    corpus = FINDINGS / name
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.SEEDS):
        (corpus / f"seed-{number}").write_bytes(seed)
    options = [f"-max_total_time={seconds}", "-timeout=10", f"-artifact_prefix={corpus}-"]
    atheris.Setup([name, str(corpus), *options], target.check)
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=int, default=60, help="for each (default: %(default)s)")
    args = parser.parse_args()
    if not set(args.targets) <= set(TARGETS) or args.seconds < 1:
        parser.error(f"the targets are {', '.join(TARGETS)}, and --seconds is 1 or more")
    failed = []
    for name in args.targets or TARGETS:
        process = multiprocessing.Process(target=fuzz, args=(name, args.seconds))
        process.start()
        process.join()
        if process.exitcode:
            failed.append(name)
    return f"Faults in {', '.join(failed)}: see {FINDINGS}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
