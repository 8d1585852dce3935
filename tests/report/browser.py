#!/usr/bin/env python3
"""Tries the HTML report in headless Chromium, and takes its picture for the docs."""

import argparse
import csv
import io
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

DEMO = Path(__file__).resolve().parents[2] / "fixtures" / "demo"
LETTERS = "".join((DEMO / "query.fa").read_text().splitlines()[1:])
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
ROWS = "#table tbody tr:not(.detail)"
COLUMNS = "sseqid evalue length nident qstart qend sstart send qseq sseq slen"

# Chromium itself, too, stays off the network.
OFFLINE = ["--disable-quic", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"]


@dataclass
class Bench:
    """psifer, a folder to run it in, and a browser tab."""

    psifer: Path
    folder: Path
    page: Page

    def run(self, *arguments: str | Path) -> str:
        command = [self.psifer, *arguments, "--quiet"]
        return subprocess.check_output(command, cwd=self.folder, text=True)

    def search(self, queries: Path, database: Path, *flags: str) -> list[dict[str, str]]:
        """Writes the pages, and gives the lines of the table that they must agree with."""
        output = ["--out-dir", ".", "--write", "html", "--format", f"table {COLUMNS}"]
        table = self.run("search", "-q", queries, "-d", database, *output, *flags)
        lines = (line.split("\t") for line in table.splitlines())
        return [dict(zip(COLUMNS.split(), line, strict=True)) for line in lines]

    def open(self, name: str) -> None:
        self.page.goto((self.folder / name).as_uri())

    def open_demo(self) -> list[dict[str, str]]:
        """Gives each target's best alignment."""
        best: dict[str, dict[str, str]] = {}
        for line in self.search(DEMO / "query.fa", DEMO / "database.fa"):
            best.setdefault(line["sseqid"], line)
        self.open("P68871.html")
        return list(best.values())

    def fasta(self, name: str, records: dict[str, str]) -> Path:
        path = self.folder / name
        path.write_text("".join(f">{title}\n{letters}\n" for title, letters in records.items()))
        return path

    def column(self, heading: str) -> list[str]:
        place = self.page.locator("#table th").all_text_contents().index(heading) + 1
        return self.page.locator(f"{ROWS} > td:nth-child({place})").all_text_contents()

    def whole_column(self, heading: str) -> list[str]:
        cells = self.column(heading)
        while self.page.is_enabled("#next"):
            self.page.click("#next")
            cells += self.column(heading)
        return cells

    def download(self, button: str) -> Path:
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=button).click()
        path = self.folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def sort(self, heading: str) -> None:
        self.page.get_by_role("button", name=re.compile(f"^{heading}( [↑↓])?$")).click()


def lists_and_sorts_the_hits(bench: Bench) -> None:
    hits = bench.open_demo()
    assert len(hits) > 50
    assert bench.whole_column("Target") == [hit["sseqid"] for hit in hits]
    lengths = [f"{length:,}" for length in sorted(int(hit["slen"]) for hit in hits)]
    bench.sort("Length")
    assert bench.whole_column("Length") == lengths
    bench.sort("Length")
    assert bench.whole_column("Length") == lengths[::-1]
    bench.sort("E-value")
    evalues = [float(cell) for cell in bench.whole_column("E-value")]
    assert evalues == sorted(evalues)


def filters_the_hits(bench: Bench) -> None:
    page, hits = bench.page, bench.open_demo()
    wanted = hits[-1]["sseqid"]
    page.fill("#words", wanted.lower())
    assert bench.column("Target") == [wanted]
    page.fill("#words", "no such words")
    expect(page.locator(ROWS)).to_have_count(0)
    page.fill("#words", "")

    page.fill("#cutoff", "1e-8")
    significant = [hit["sseqid"] for hit in hits if float(hit["evalue"]) <= 1e-8]
    assert bench.whole_column("Target") == significant
    page.fill("#cutoff", "")

    page.select_option("#choice", "out")
    assert set(bench.whole_column("In profile")) == {"no"}
    page.select_option("#choice", label="Found in round 2")
    assert set(bench.whole_column("Round")) == {"2"}


def spells_alignments_as_the_table_does(bench: Bench) -> None:
    page, hits = bench.page, bench.open_demo()
    gapped = [hit for hit in hits if "-" in hit["qseq"] and "-" in hit["sseq"]]
    for hit in gapped[0], gapped[-1]:
        page.fill("#words", hit["sseqid"])
        page.locator(ROWS).press("Enter")
        text = page.locator(".detail pre").first.inner_text()
        for name, side in ("Query", "q"), ("Target", "s"):
            lines = re.findall(rf"^{name} +(\d+)  (\S+)  (\d+)$", text, re.MULTILINE)
            assert "".join(line[1] for line in lines) == hit[f"{side}seq"]
            assert (lines[0][0], lines[-1][2]) == (hit[f"{side}start"], hit[f"{side}end"])
        expect(page.locator(".detail")).to_contain_text(f"{hit['nident']} of {hit['length']} ")
        page.locator(ROWS).click()
        expect(page.locator(".detail")).to_be_hidden()


def leads_from_the_map_to_a_hit(bench: Bench) -> None:
    bench.open_demo()
    bench.page.fill("#words", "no such words")
    bench.page.click(".band[data-round='2']")
    # The round stands before the E-value of that round, the inclusion and the tick box.
    expect(bench.page.locator("[aria-expanded=true] > td:nth-last-child(4)")).to_have_text("2")
    expect(bench.page.locator(".detail pre").first).to_be_in_viewport()
    named = bench.page.locator("#additions details").nth(1).locator("td.id").first
    expect(named).to_be_hidden()
    bench.page.locator("#additions summary").nth(1).click()
    expect(named).to_be_visible()


def reads_out_the_scores_of_the_pssm(bench: Bench) -> None:
    bench.open_demo()
    bench.run("profile", "P68871.ckpt", "-o", "out.pssm")
    lines = [line.split() for line in (bench.folder / "out.pssm").read_text().splitlines()]
    row = next(line for line in lines if line[:2] == ["38", "W"])
    # The heat map's first row is alanine, and so is the PSSM's first column.
    bench.page.hover("#panels", position={"x": 37.5 * 14, "y": 180})
    expect(bench.page.locator("#readout")).to_have_text(
        re.compile(rf"^W38 · {row[-2]} bits · depth \d+ · A scores {row[2]}$")
    )


def draws_the_mutations_of_a_range(bench: Bench) -> None:
    flags = ("--range", "31-120", "--write", "mutations")
    page, best = bench.page, bench.search(DEMO / "query.fa", DEMO / "database.fa", *flags)[0]
    scores = dict(csv.reader((bench.folder / "P68871.mutations.csv").read_text().splitlines()))
    bench.open("P68871.html")
    page.hover("#panels", position={"x": 62.5 * 14, "y": 392})
    found = re.fullmatch(r"H93 · .* · H93A scores (\S+)", page.locator("#readout").inner_text())
    assert found and abs(float(found[1]) - float(scores["H93A"])) < 0.051
    # Each cell is one stroke, and the darkest shade is for 8 bits or more.
    paths = page.locator("#panels path[stroke='#58220e']").all()
    darkest = sum((path.get_attribute("d") or "").count("M") for path in paths)
    assert 0 < darkest == sum(float(it) <= -8 for it in list(scores.values())[1:])
    expect(page.locator(".ruler span").first).to_have_text("31")
    page.locator(ROWS).first.press("Enter")
    first_line = rf"^Query +{best['qstart']}  {best['qseq'][:60]} "
    expect(page.locator(".detail pre").first).to_have_text(re.compile(first_line))


def links_known_ids_and_saves_the_table(bench: Bench) -> None:
    page, hits = bench.page, bench.open_demo()
    link = page.locator(f"{ROWS} a").first
    url = f"https://www.uniprot.org/uniprotkb/{hits[0]['sseqid']}"
    expect(link).to_have_attribute("href", url)
    expect(link).to_have_attribute("rel", "noreferrer")
    page.fill("#cutoff", "1e-8")
    saved = csv.DictReader(bench.download("Download table").read_text().splitlines())
    shared = ["sseqid", "nident", "length", "qstart", "qend", "sstart", "send", "slen"]
    rows = {row["sseqid"]: [row[it] for it in shared] for row in reversed(list(saved))}
    significant = [hit for hit in hits if float(hit["evalue"]) <= 1e-8]
    assert len(significant) > 50
    assert rows == {hit["sseqid"]: [hit[it] for it in shared] for hit in significant}


def steers_the_next_run_by_tick_boxes(bench: Bench) -> None:
    page, hits = bench.page, bench.open_demo()
    page.get_by_role("checkbox").nth(2).check()
    page.get_by_role("checkbox").nth(3).check()
    page.get_by_role("checkbox").nth(3).uncheck()
    expect(page.locator(".detail:visible")).to_have_count(0)
    page.click("#next")
    page.get_by_role("checkbox").first.check()
    ids = bench.download("Download exclusion list (2)")
    ticked = [hits[2]["sseqid"], hits[50]["sseqid"]]
    assert ids.read_text().split() == ticked

    bench.search(DEMO / "query.fa", DEMO / "database.fa", "--resume", "--exclude-ids", str(ids))
    bench.open("P68871.html")
    page.fill("#words", ticked[0])
    assert bench.column("In profile") == ["no, forced"]
    expect(page.get_by_role("checkbox")).to_be_checked()
    assert bench.download("Download exclusion list (2)").read_text().split() == sorted(ticked)


def marks_what_is_new(bench: Bench) -> None:
    old = {"UniRef50_P68871": LETTERS}
    bench.search(DEMO / "query.fa", bench.fasta("old.fa", old))
    new = bench.fasta("new.fa", old | {"4HHB_B": LETTERS[1:]})
    bench.run("search", "--update", ".", "-d", new, "--out-dir", "next", "--write", "html")
    bench.open("next/P68871.html")
    assert bench.column("New") == ["", "new"]
    assert [it.get_attribute("href") for it in bench.page.locator(f"{ROWS} a").all()] == [
        "https://www.uniprot.org/uniref/UniRef50_P68871",
        "https://www.rcsb.org/structure/4hhb",
    ]
    bench.page.select_option("#choice", "new")
    assert bench.column("Target") == ["4HHB_B"]


def keeps_titles_as_text_in_links_and_downloads(bench: Bench) -> None:
    titles = {'sp|P68871|"><img/src=x>': '=HYPERLINK("x"), <b>', "@" + "x" * 500: "-1"}
    database = bench.fasta("odd.fa", {f"{id} {words}": LETTERS for id, words in titles.items()})
    bench.search(DEMO / "query.fa", database)
    bench.open("P68871.html")
    link = bench.page.locator(f"{ROWS} a")
    expect(link).to_have_text(next(iter(titles)))
    expect(link).to_have_attribute("href", "https://www.uniprot.org/uniprotkb/P68871")
    expect(bench.page.locator("img")).to_have_count(0)
    for box in bench.page.get_by_role("checkbox").all():
        box.check()
    assert bench.download("Download exclusion list").read_text().split() == list(titles)
    saved = list(csv.DictReader(bench.download("Download table").read_text().splitlines()))
    assert [row["sdescription"] for row in saved] == [f"'{words}" for words in titles.values()]
    assert saved[1]["sseqid"].startswith("'@")


def keeps_markup_as_text(bench: Bench) -> None:
    name = "</title></script><img/src=x/onerror=alert(1)>&amp;#?%41"
    description = "<!--<script> \"'></td><script>alert(2)</script>"
    title = f"{name} {description}"
    queries = bench.fasta("queries.fa", {title: LETTERS, "javascript:alert(3)": "WWWWW"})
    bench.search(queries, bench.fasta("<img src=x>.fa", {title: LETTERS}))

    page = bench.page
    bench.open("index.html")
    assert bench.column("Query") == [name, "javascript:alert(3)"]
    page.get_by_role("link", name="javascript").click()
    expect(page.locator("h1")).to_have_text("javascript:alert(3)")
    page.go_back()
    page.get_by_role("link", name=name).click()
    expect(page.locator("h1")).to_have_text(title)
    assert page.title() == f"{name} · psifer"
    assert (bench.column("Target"), bench.column("Description")) == ([name], [description])
    page.locator(ROWS).click()
    expect(page.locator(".detail b")).to_have_text(title)
    expect(page.locator("img")).to_have_count(0)


def stays_light_with_5000_hits_on_2000_residues(bench: Bench) -> None:
    dice = random.Random(1)
    query = dice.choices(AMINO_ACIDS, k=2000)
    targets = {}
    for number in range(5000):
        length = 2000 if number % 100 == 0 else dice.randint(60, 200)
        start = dice.randint(0, 2000 - length)
        piece = query[start : start + length]
        mutated = (dice.choice(AMINO_ACIDS) if dice.random() < 0.35 else a for a in piece)
        targets[f"t{number} a piece from {start + 1}"] = "".join(mutated)
    queries = bench.fasta("query.fa", {"long": "".join(query)})
    bench.search(queries, bench.fasta("pieces.fa", targets), "--rounds=1", "--max-hits=5000")

    page, begun = bench.page, time.monotonic()
    bench.open("long.html")
    expect(page.locator("#shown")).to_have_text("1–50 of 5,000")
    opened = time.monotonic()
    bench.sort("Target")
    bench.sort("Target")
    assert bench.column("Target")[:2] == ["t4999", "t4998"]
    page.fill("#words", "t4900")
    page.locator(ROWS).click()
    expect(page.locator(".detail pre")).to_be_visible()
    used = time.monotonic()
    page.click(".depth")
    expect(page.locator("#panels text", has_text="1000")).to_be_in_viewport()

    size = (bench.folder / "long.html").stat().st_size
    assert size < 5_000_000
    assert page.locator("*").count() < 20_000
    print(
        f"{size:,} bytes; opened in {opened - begun:.2f} s; four actions in {used - opened:.2f} s"
    )


def draws_the_logo_file(bench: Bench) -> None:
    bench.open_demo()
    bench.run("profile", "P68871.ckpt", "-o", "logo.svg")
    bench.open("logo.svg")
    expect(bench.page.locator("parsererror")).to_have_count(0)
    tallest = bench.page.evaluate(
        """() => {
          const height = (letter) => letter.getBoundingClientRect().height;
          const letters = [...document.querySelectorAll("use")];
          return letters.sort((a, b) => height(b) - height(a)).slice(0, 4).map((a) => a.href.baseVal);
        }"""
    )
    # Every globin has the histidine that holds the haem, and the phenylalanine beside the haem.
    assert {"#H", "#F"} <= set(tallest), tallest


def draws_the_domains_along_the_query(bench: Bench) -> None:
    fixtures = DEMO.parent / "library"
    bench.run("makedb", "--profiles", fixtures / "families.sto.gz", "-o", "folds.psdb")
    lines = {it["sseqid"]: it for it in bench.search(fixtures / "src.fa", Path("folds.psdb"))[:3]}
    bench.open("P12931.html")
    boxes = bench.page.locator(".chain button")
    expect(boxes).to_have_text(["1 SH3", "2 SH2", "3 kinase"])
    chain, box = bench.page.locator(".chain").bounding_box(), boxes.nth(1).bounding_box()
    assert chain and box
    start = 536 * (box["x"] - chain["x"]) / chain["width"]
    assert abs(start + 1 - int(lines["SH2"]["qstart"])) < 1
    boxes.nth(1).click()
    expect(bench.page.locator(".detail:visible")).to_contain_text("SH2 fold")


def take_picture(bench: Bench, path: Path) -> None:
    bench.open_demo()
    bench.page.set_viewport_size({"width": 1240, "height": 1100})
    picture = Image.open(io.BytesIO(bench.page.screenshot(full_page=True))).convert("RGB")
    above_the_table = bench.page.locator("#hits").evaluate("hits => hits.offsetTop")
    picture.crop((0, 0, picture.width, above_the_table)).quantize().save(path, optimize=True)


def watch(page: Page) -> list[str]:
    """Gathers the errors, dialogs and requests of a tab, of which there should be none."""
    faults: list[str] = []
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    page.on("console", lambda message: faults.append(f"console: {message.text}"))
    page.on("dialog", lambda dialog: faults.append(f"dialog: {dialog.message}"))
    page.on(
        "request",
        lambda request: (
            None
            if request.is_navigation_request() and request.url.startswith("file:")
            else faults.append(f"request: {request.url}")
        ),
    )
    return faults


TESTS: list[Callable[[Bench], None]] = [
    lists_and_sorts_the_hits,
    filters_the_hits,
    spells_alignments_as_the_table_does,
    leads_from_the_map_to_a_hit,
    reads_out_the_scores_of_the_pssm,
    draws_the_mutations_of_a_range,
    links_known_ids_and_saves_the_table,
    steers_the_next_run_by_tick_boxes,
    marks_what_is_new,
    keeps_titles_as_text_in_links_and_downloads,
    keeps_markup_as_text,
    stays_light_with_5000_hits_on_2000_residues,
    draws_the_logo_file,
    draws_the_domains_along_the_query,
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("psifer", type=Path)
    parser.add_argument("--picture", type=Path, help="save the demo's page as a PNG; test nothing")
    args = parser.parse_args()
    chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
    jobs = [lambda bench: take_picture(bench, args.picture)] if args.picture else TESTS

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        for job in jobs:
            with tempfile.TemporaryDirectory() as folder, browser.new_page() as page:
                faults = watch(page)
                job(Bench(args.psifer.resolve(), Path(folder), page))
                assert not faults, faults
    if not args.picture:
        print(f"browser: {len(TESTS)} passed, 0 failed")


if __name__ == "__main__":
    main()
