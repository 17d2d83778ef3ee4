"""Compare xscs with lxml, xmlschema and xmltodict, in one process.

The document is a sample with its records repeated. Each job's time is the best of several rounds,
and the jobs take turns, so that all of them meet the same load.
"""

import argparse
import gc
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import xmlschema
import xmltodict
from lxml import etree

import xscs

Job = Callable[[], object]


def enlarged(sample: Path, record: str, size: int) -> bytes:
    text = sample.read_bytes()
    run = re.search(rf"\s*<{record}[ >].*</{record}>".encode(), text, re.DOTALL)
    if not run:
        raise SystemExit(f"{sample} has no element {record}")
    return text[: run.start()] + run[0] * (size // len(run[0])) + text[run.end() :]


def best(jobs: dict[str, Job], rounds: int, clock: Callable[[], float]) -> dict[str, float]:
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            gc.collect()
            start = clock()
            job()
            times[name].append(clock() - start)
    return {name: min(taken) for name, taken in times.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("schema", type=Path, help="an XSD 1.0 schema in one file")
    parser.add_argument("sample", type=Path, help="a valid document")
    parser.add_argument("--record", default="Ntry", help="the element to repeat")
    parser.add_argument("--megabytes", type=float, default=4)
    parser.add_argument("--rounds", type=int, default=9)
    args = parser.parse_args()

    document = enlarged(args.sample, args.record, int(args.megabytes * 1e6))
    ours = xscs.Schema(args.schema)
    parsing = etree.XMLParser(no_network=True)
    libxml2 = etree.XMLSchema(etree.parse(args.schema, parsing))
    pure = xmlschema.XMLSchema(str(args.schema), allow="local")

    jobs: dict[str, Job] = {
        "xscs validate": lambda: ours.validate(document),
        "lxml": lambda: libxml2.assertValid(etree.fromstring(document, parsing)),
        "xscs decode": lambda: ours.decode(document),
        "xmltodict": lambda: xmltodict.parse(document),
    }
    times = best(jobs, args.rounds, time.process_time)
    slow: dict[str, Job] = {"xmlschema": lambda: pure.to_dict(document)}
    times |= best(slow, max(1, args.rounds // 3), time.process_time)
    print(f"{len(document) / 1e6:.1f} MB, by processor time")
    for name, seconds in times.items():
        print(f"  {name:14} {len(document) / 1e6 / seconds:7.1f} MB/s")
    for job, peer in ("validate", "lxml"), ("decode", "xmlschema"), ("decode", "xmltodict"):
        print(f"{job}: {times[peer] / times[f'xscs {job}']:.1f} times as fast as {peer}")

    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
        jobs = {
            "one": lambda: list(one.map(ours.validate, [document] * 16)),
            "two": lambda: list(two.map(ours.validate, [document] * 16)),
        }
        times = best(jobs, args.rounds, time.perf_counter)
    print(f"validate on two threads: {times['one'] / times['two']:.2f} times one, by the clock")


if __name__ == "__main__":
    main()
