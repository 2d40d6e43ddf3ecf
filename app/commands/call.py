"""`thetascope call`"""

import argparse
import shlex
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from thetascope.model.settings import PRESETS, PRIORS

if TYPE_CHECKING:
    from thetascope.model.run import Run

SUMMARY_FDR = 0.05


def fraction_or_auto(text: str) -> float | str:
    return text if text == "auto" else float(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    caps = ", ".join(f"{name} {preset.max_depth}" for name, preset in PRESETS.items())
    add("--reference", required=True, metavar="FA", help="the genome that the reads were aligned to")
    add("--tumor", metavar="BAM", help="indexed BAM or CRAM")
    add("--normal", metavar="BAM", help="indexed BAM or CRAM")
    add("--tumor-sample", metavar="NAME", help="use only the reads of this SM in the tumor's file")
    add("--normal-sample", metavar="NAME", help="use only the reads of this SM in the normal's file")
    add("-o", "--out", required=True, metavar="RUN", help="the folder for the results; an unfinished run resumes")
    add(
        "--candidates",
        action="extend",
        nargs="+",
        metavar="VCF",
        help="score the alleles of these VCF, BCF, MAF or table files",
    )
    add("--discover", action="store_true", help="also find candidates in the reads (the default without --candidates)")
    add(
        "--purity",
        type=fraction_or_auto,
        default=1.0,
        metavar="0.75|auto",
        help="the tumor's share of cancer cells (default: 1)",
    )
    add(
        "--tumor-in-normal",
        type=fraction_or_auto,
        default="auto",
        metavar="auto|SHARE",
        help="the normal's share of cancer cells (default: auto)",
    )
    add(
        "--contamination",
        type=fraction_or_auto,
        default="auto",
        metavar="auto|SHARE",
        help="the tumor's share of another person's DNA (default: auto)",
    )
    add("--prior", choices=PRIORS, default="learned", help="fitted to the run (the default), or the paper's")
    add("--preset", choices=list(PRESETS), default="wgs", help="the kind of library (default: wgs)")
    add("--regions", metavar="BED|chr:a-b", help="call only here")
    add("--population-af", metavar="VCF", help="allele frequencies, such as gnomAD's, as germline priors")
    add("--max-depth", type=int, metavar="N", help=f"sample deeper loci down to N fragments (default: {caps})")
    add("--threads", type=int, metavar="N", help="worker processes (default: the cores that may be used)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def execute(arguments: argparse.Namespace) -> None:
    from thetascope.model.pipeline.notices import keeping_notices
    from thetascope.model.run import call

    options = {name: value for name, value in vars(arguments).items() if name not in ("execute", "notices")}
    try:
        with termination_as_interrupt(), keeping_notices(arguments.notices):
            run = call(**options)
    except KeyboardInterrupt:
        print("The finished pieces are kept: give the same command again to resume.", file=sys.stderr)
        raise
    print(summary(run, arguments.out))


@contextmanager
def termination_as_interrupt() -> Iterator[None]:
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, signal.default_int_handler))
        yield


def summary(run: "Run", folder: str) -> str:
    from thetascope.model.fdr import Scope
    from thetascope.model.inspection.wording import capital

    counts = run.manifest.counts
    events = run.scenario.sought_events
    ranking = run.ranking(Scope.of(run.scenario, events))
    accepted = ranking.count(SUMMARY_FDR)
    lines = [f"{capital(sample)}: {describe_reads(fates)}." for sample, fates in counts["reads"].items()]
    unscored = counts["alleles"] - len(ranking)
    lines.append(
        f"Alleles scored: {len(ranking):,}" + (f" ({unscored:,} more could not be; see FILTER)." if unscored else ".")
    )
    chosen = "" if events == run.scenario.default_events else "".join(f" --event {event}" for event in events)
    kind = "somatic" if run.scenario.tumors else "germline"
    passing = "call passes" if accepted == 1 else "calls pass"
    return "\n".join(
        [
            *lines,
            f"{accepted:,} {kind} {passing} "
            f"at {SUMMARY_FDR:.0%} FDR (expected false: {ranking.expected_false(accepted):.1f}).",
            *(f"Notice: {notice}" for notice in run.manifest.notices),
            f"Next: thetascope review {shlex.quote(folder)}",
            f"  or: thetascope filter {shlex.quote(folder)} --fdr {SUMMARY_FDR}{chosen} -o accepted.bcf",
        ]
    )


def describe_reads(fates: dict[str, int]) -> str:
    words = {"qc_failed": "QC-failed", "no_sequence": "without a sequence"}
    left_out = [f"{count:,} {words.get(fate, fate)}" for fate, count in fates.items() if count and fate != "usable"]
    return f"{fates['usable']:,} reads" + (f"; left out {', '.join(left_out)}" if left_out else "")
