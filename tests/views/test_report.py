"""mmprove report: the command, and its page in Chromium."""

import hashlib
import re
import shutil
from pathlib import Path

import pytest

import mmprove
from mmcheck.audit import run_audit
from mmcheck.verify import check_file
from mmprove.views.report import page as pages
from mmprove.views.report.page import render, studies_of
from tests.builders import certificate_bytes
from tests.corpus.case import header
from tests.support.samples import SAMPLES, TERNARY, valid_cases

MARKUP = "<img src=x onerror=\"document.title='ran'\"><!--<script>"
PAST_THE_EDGE = """[...document.body.querySelectorAll("*")]
    .filter((each) => each.getBoundingClientRect().left < 0
        || each.getBoundingClientRect().right > 400)
    .map((each) => each.outerHTML.slice(0, 80))"""
QUIET_BROWSER = ["--disable-gpu", "--disable-quic", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_BROWSER)


@pytest.fixture
def visit(browser, run, folder):
    """Opens the report on some files. It must load nothing else, and log no error."""
    page, events = browser.new_page(), []
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(error.message))

    def visit(paths):
        run(f"report {paths} --out report.html --steps 20000")
        page.goto((folder / "report.html").as_uri())
        return page

    yield visit
    page.close()
    assert events == [(folder / "report.html").as_uri()]


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def test_the_page_has_the_verdicts_of_mmcheck(visit):
    page = visit("example.mmcert upper.mmcert wrong.mmcert absent.mmcert")
    assert texts(page, "#verdict .status") == ["rejected"]
    assert texts(page, ".theorem") == ["⟨2,2,2⟩ over F2 7 ≤ rank ≤ 8"]
    rows = {row.split()[1]: row for row in texts(page, "#certificates tbody tr")}
    assert hashlib.sha256(Path("example.mmcert").read_bytes()).hexdigest() in rows["example.mmcert"]
    assert rows["wrong.mmcert"].startswith("rejected wrong.mmcert record 6 (tree)")
    assert rows["absent.mmcert"].startswith("declined")
    assert texts(page, ".proof .path") == ["example.mmcert", "upper.mmcert"]


def test_the_charts_show_the_table_the_bounds_and_the_time(visit):
    page = visit("example.mmcert")
    assert texts(page, ".cell text") == ["1", "9", "6", "6", "27", "2", "9", "6", "1"]
    assert "1 orbit between 7 and 7" in texts(page, "circle.exact")
    assert "1 orbit between 0 and 2" in texts(page, "circle.open")
    rules = texts(page, ".timing tbody:first-child td:first-child")
    assert set(rules) == {"counting tree", "degenerate reduction", "flattening"}


def test_the_graph_leads_from_the_theorem_to_what_it_rests_on(visit):
    page = visit("example.mmcert")
    assert texts(page, ".panel h4, .panel .rank") == ["Orbit 9", "rank = 7"]
    assert texts(page, ".node:not(.spare)") == ["7", "6", "4"]
    page.click(".panel button[data-orbit='6']")
    assert texts(page, ".panel h4, .panel figcaption") == ["Orbit 6", "7", "9"]
    assert page.get_attribute(".node.down", "title") == "orbit 2: at least 4, flattening"
    assert page.get_attribute(".edges.up", "d").count("M") == page.locator(".node.up").count() == 2
    page.click(".node[data-orbit='2']")
    assert texts(page, ".panel code") == ["mmprove explain example.mmcert --orbit 2"]
    page.keyboard.press("ArrowRight")
    assert texts(page, ".panel h4") == ["Orbit 1"]
    page.fill("input", "8")
    assert "(implied by a subspace)" in page.inner_text(".panel")


def test_a_shape_with_too_many_subspaces_shows_those_that_are_named(visit):
    page = visit("large.mmcert")
    assert page.locator(".node").count() == 3
    page.fill("input", "1")
    assert texts(page, ".panel code") == ["mmprove explain large.mmcert --record 2"]


def test_the_page_opens_with_our_bounds_drawn_against_the_published(visit, tensors):
    mmprove.prove("trunc6", field=2, target=14, out=".")
    page = visit(f"f2-trunc6-14.mmcert example.mmcert '{tensors['unequal']}'")
    assert page.get_attribute("main > :first-child", "id") == "theorems"
    assert texts(page, ".comparison") == [
        "trunc6 over F2 rank = 14 13 14 14 settles · Wang; Cenk–Özbudak",
        "⟨2,2,2⟩ over F2 rank ≥ 7 7 7 weaker · Hopcroft–Kerr; Strassen",
    ]
    assert texts(page, ".card") == ["poly4x3 over F3 rank = 7"]
    published, ours, exact, endless = (bar.bounding_box() for bar in page.locator(".range").all())
    cell = ours["width"]
    assert published["width"] == pytest.approx(2 * cell, abs=1)
    assert ours["x"] == pytest.approx(published["x"] + cell, abs=1)
    assert exact["x"] == endless["x"] == pytest.approx(ours["x"] - 7 * cell, abs=1)


def test_every_tensor_has_its_panels(visit, tensors):
    page = visit(f"'{tensors['array']}' '{tensors['lopsided']}'")
    assert texts(page, ".panel .rank")[0] == "rank = 8"
    assert texts(page, ".panel h4")[1] == "Subspace 0"
    assert re.findall(r"axis (\d) of the array", page.inner_text("main")) == ["2", "1"]


def test_nothing_passes_the_edge_of_a_screen_400_pixels_wide(visit, tensors):
    others = " ".join(f"'{path}'" for path in [*tensors.values(), TERNARY])
    page = visit(f"example.mmcert large.mmcert wrong.mmcert {others}")
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate(PAST_THE_EDGE) == []
    assert page.evaluate("document.documentElement.scrollWidth") == 400
    section = page.locator(".proof", has_text="example.mmcert holds")
    assert section.locator(".narrow .band").nth(2).inner_text().split()[-2:] == ["6", "(2)"]
    section.locator(".node[data-orbit='6']").click()
    node, graph = (section.locator(part).bounding_box() for part in (".node.chosen", ".graph"))
    start = float(section.locator(".edges.down").get_attribute("d")[1:].split()[0])
    assert start == pytest.approx(node["x"] + node["width"] / 2 - graph["x"], abs=1)


def test_text_from_files_stays_text(visit):
    Path("certs").mkdir()
    Path("example.mmcert").rename(f"certs/{MARKUP}.mmcert")
    marked = [header(2, (2, 2, 2), 4) | {"</script><img src=x>": 1}, SAMPLES["example"][1]]
    Path("certs/marked.mmcert").write_bytes(certificate_bytes(marked))
    Path("certs/manifest.txt").write_text("<img src=x>.mmcert: F2 2x2x2 >= 7")
    page = visit("certs")
    assert page.locator("img").count() == 0
    assert texts(page, ".proof .path") == [f"certs/{MARKUP}.mmcert"]
    assert "</script><img src=x>" in page.inner_text(".reason")
    assert "<img src=x>.mmcert" in page.inner_text(".alarm")
    assert "<!--<script>" in page.inner_text(".panel code")


def test_every_valid_file_gets_a_section(tmp_path):
    runs = [case.write_run(tmp_path / f"{n}.mmcert") for n, case in enumerate(valid_cases())]
    audit = run_audit([str(tmp_path)], [], check_file)
    page = render(audit, studies_of(audit, 0), 0)
    assert len(re.findall('<section class="proof"', page)) == sum(map(len, runs))
    assert "Contradiction" not in page


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("example.mmcert", 0),
        ("example.mmcert --expect 'F2 2x2x2 >= 8'", 1),
        ("wrong.mmcert", 1),
        ("absent.mmcert", 2),
    ],
)
def test_the_exit_code_is_that_of_mmcheck_and_the_page_is_written(run, arguments, code):
    assert run(f"report {arguments} --out new/page.html --steps 0")[0] == code
    status = ["verified", "rejected", "declined"][code]
    assert f"rank: {status}</title>" in Path("new/page.html").read_text("utf-8")


def test_a_scheme_below_a_verified_bound_is_an_alarm(run, monkeypatch):
    monkeypatch.setattr("mmprove.views.report.page.upper_bounds", lambda outline, steps: [6] * 10)
    code, _, err = run("report example.mmcert --out page.html")
    assert code == 1
    assert "orbit 9 has the lower bound 7" in err
    assert "Contradiction" in Path("page.html").read_text("utf-8")


@pytest.mark.parametrize("line", [". --out upper.mmcert", ". --out .", "empty --out page.html"])
def test_a_request_that_cannot_be_taken_writes_nothing(run, folder, line):
    Path("empty").mkdir()
    before = {path: path.stat().st_mtime_ns for path in folder.iterdir()}
    assert run(f"report {line}")[:2] == (2, "")
    assert {path: path.stat().st_mtime_ns for path in folder.iterdir()} == before


def test_a_table_with_many_orbits_gets_the_restrictions_of_its_scheme(monkeypatch):
    audit = run_audit([str(TERNARY)], [], check_file)
    (walked,) = studies_of(audit, 100)
    monkeypatch.setattr(pages, "MOST_WALKS", 0)
    (study,) = studies_of(audit, 100)
    assert all(quick >= slow for quick, slow in zip(study.uppers, walked.uppers, strict=True))
    assert (study.uppers[0], study.uppers[-1]) == (0, len(study.outline.scheme))
    assert "restricting the file's scheme" in render(audit, [study], 100)
