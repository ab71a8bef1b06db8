"""Reads, loads and memory, each with its target."""

import json
import time
from functools import partial
from urllib.parse import quote, urlencode

from benchmarks.client import SHORT_ROUNDS, Client, get_in_turn, latencies, throughputs
from benchmarks.installation import MIB, Installation
from benchmarks.library import Library, id_of
from benchmarks.queries import QUERIES, Query
from benchmarks.report import Report
from benchmarks.writes import LINES, PIECES, new_piece


def _list(resource: str, query: str, limit: int) -> str:
    return f"/orders-storage/{resource}?{urlencode({'query': query, 'limit': limit})}"


def reads(report: Report, client: Client, library: Library, seconds: float) -> None:
    ids = sorted(id_of("piece", number) for number in range(library.pieces))
    lines = [[id_of("line", (n * 997 + k) % library.lines) for k in range(6)] for n in range(200)]
    ranges = [(ids[start], ids[start + 1000]) for start in range(0, len(ids) - 1001, len(ids) // 50)]
    some = ids[:: len(ids) // 5000]
    paths = {
        ("Get a piece by id", "≥ 2.5", "≥ 0.5"): [
            (f"{PIECES}/{piece}", f"/stock/pieces/{piece}", f"/floor/piece?{piece}") for piece in some
        ],
        ("Get a line by id", "≥ 2.5", "≥ 0.5"): [
            (f"{LINES}/{line}", f"/stock/lines/{line}", f"/floor/line?{line}") for six in lines for line in six
        ],
        ("30-row search", "≥ 8", "≥ 0.4"): [
            (
                _list("pieces", f"poLineId==({' or '.join(six)})", 30),
                f"/stock/pieces?limit=30&po_line_id__in={','.join(six)}",
                f"/floor/lines?30:{','.join(six)}",
            )
            for six in lines
        ],
        ("1,000-row page", "≥ 8", "≥ 0.8"): [
            (
                _list("pieces", f"id>{low} and id<={high}", 1000),
                f"/stock/pieces?limit=1000&id__gt={low}&id__lte={high}",
                f"/floor/range?1000:{low},{high}",
            )
            for low, high in ranges
        ],
    }
    report.heading("Throughput")
    for (work, *targets), triples in paths.items():
        first = [json.loads(client.send("GET", path)) for path in triples[0]]
        assert first[0] == first[2], "the floor must give our answer"
        assert first[0].get("totalRecords") == first[1].get("count"), "stock must find the same records"
        works = {
            name: partial(get_in_turn, [triple[n] for triple in triples])
            for n, name in enumerate(("ours", "stock", "floor"))
        }
        rates = throughputs(client, works, seconds / 2, SHORT_ROUNDS)
        for baseline, target in zip(("stock", "floor"), targets, strict=True):
            report.rates(work, rates, baseline, target)


def loading(report: Report, client: Client, library: Library, seconds: float, peak: float) -> None:
    single = latencies({"post": lambda turn: client.send("POST", PIECES, new_piece(library, turn))}, 100)["post"]
    each = seconds * 1000 / library.pieces
    report.heading("Loading")
    report.row(
        f"{library.pieces:,} pieces from CSV",
        f"{seconds:.0f} s, {each:.3f} ms each",
        f"one POST, {single:.1f} ms",
        single / each,
        "≥ 20",
    )
    report.row("The load's peak memory, MiB", "", "", peak, "≤ 200")


def queries(report: Report, clients: dict[str, Client], libraries: dict[str, Library]) -> None:
    def ask(query: Query, who: str, turn: int) -> None:
        clients[who].send("GET", _list(query.resource, query.text(libraries[who], turn), 30))

    def get(turn: int) -> None:
        clients["large"].send("GET", f"{PIECES}/{id_of('piece', turn * 7919 % libraries['large'].pieces)}")

    report.heading("Query, with its count")
    for query in QUERIES:
        ms = latencies({"get": get} | {who: partial(ask, query, who) for who in clients}, 20 if query.is_narrow else 3)
        large = f"{ms['large']:.1f} ms"
        report.row(
            query.name,
            large,
            f"get by id, {ms['get']:.1f} ms",
            ms["large"] / ms["get"],
            "≤ 10" if query.is_narrow else "≤ 100",
        )
        if query.is_narrow:
            report.row(
                query.name, large, f"a tenth of the data, {ms['small']:.1f} ms", ms["large"] / ms["small"], "≤ 2"
            )
        report.row(
            f"{query.name}, as a member",
            f"{ms['member']:.1f} ms",
            f"a superuser, {large}",
            ms["member"] / ms["large"],
            "≤ 2",
        )


def long_lists(report: Report, installation: Installation, client: Client, library: Library) -> None:
    ids = sorted(id_of("piece", number) for number in range(library.pieces))
    pages = {
        name: _list("pieces", f"id>{start} sortBy id", 1000) + "&totalRecords=none"
        for name, start in (("first", ids[0]), ("last", ids[-1001]))
    }
    ms = latencies({name: partial(get_in_turn, [path], client) for name, path in pages.items()}, 6)
    report.heading("Long lists and memory")
    # A tenth over is within what two runs of the same page differ by.
    report.row(
        "Last page by id", f"{ms['last']:.0f} ms", f"the first, {ms['first']:.0f} ms", ms["last"] / ms["first"], "≤ 1.1"
    )

    processes, other = installation.processes(), client.another()
    before, growth, slowest, size = [process.memory_info().rss for process in processes], 0, 0.0, 0
    answer = client.open("GET", f"{PIECES}?limit={2**31 - 1}")
    while block := answer.read(4 * MIB):
        size, start = size + len(block), time.perf_counter()
        other.send("GET", f"{PIECES}/{quote(ids[0])}")
        slowest = max(slowest, time.perf_counter() - start)
        growth = max(growth, *(process.memory_info().rss - rss for process, rss in zip(processes, before, strict=True)))
    report.row("A worker's growth while streaming, MiB", f"{size // MIB} MiB sent", "", growth / MIB, "≤ 50")
    report.row("Slowest other request meanwhile, s", "", "", slowest, "≤ 1")


def memory(report: Report, installation: Installation, client: Client, library: Library) -> None:
    peaks = []

    def mixed(own: Client, turn: int) -> None:
        query = QUERIES[turn % len(QUERIES)]
        own.send("GET", _list(query.resource, query.text(library, turn), 1000 if turn % 5 == 0 else 30))
        if turn % 10 == 0:
            peaks.append(sum(process.memory_full_info().pss for process in installation.processes()))

    throughputs(client, {"mixed": mixed}, 1)
    report.row("All server processes under load, PSS in MiB", "", "", max(peaks) / MIB, "≤ 250")
