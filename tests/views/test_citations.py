"""explain, table, report and the Python API on files that cite."""

import re
import shutil
from pathlib import Path

import pytest

import mmprove
from mmcheck.verify import check_file, check_files
from mmprove.certificate.citations import Shelf, premises_of
from mmprove.certificate.reading import read_records
from mmprove.views.chain import links_of
from tests.builders import ROOT
from tests.corpus.runs import all_runs

FROZEN = ROOT / "tests" / "frozen" / "format3"


@pytest.fixture
def chain(folder):
    """lib/chain-2 cites chain-1, which cites chain-0."""
    return Path(shutil.copytree(FROZEN, "lib"))


@pytest.mark.parametrize("path", sorted(FROZEN.iterdir()), ids=lambda path: path.name)
def test_the_producer_works_out_the_premises_that_mmcheck_does(path):
    assert set(premises_of(read_records(path)).values()) == set(check_file(path).needs)


def test_explain_lists_the_chain_and_follows_it_to_the_tree(run, chain):
    code, output, _ = run("explain lib/chain-2.mmcert --leaf 0")
    assert code == 0
    assert re.findall(r"(\S+) cites (F2 \S+ >= \d+)\n(\S+):", output) == [
        ("chain-2.mmcert", "F2 3x2x2 >= 9", "lib/chain-1.mmcert"),
        ("chain-1.mmcert", "F2 2x2x2 >= 7", "lib/chain-0.mmcert"),
    ]
    assert re.findall(r"^Record .* by (.*)", output, re.MULTILINE) == ["citation"] * 2 + [
        "counting tree"
    ]


@pytest.mark.parametrize("command", ["explain", "table"])
def test_a_missing_or_damaged_premise_is_named_and_a_library_supplies_it(run, chain, command):
    Path("away").mkdir()
    shutil.copy(chain / "chain-2.mmcert", "away/alone.mmcert")
    code, output, errors = run(f"{command} away/alone.mmcert")
    assert (code, output) == (2, "") and "it needs F2 3x2x2 >= 9" in errors
    assert run(f"{command} away/alone.mmcert --library lib")[0] == 0
    assert run(f"{command} away/alone.mmcert --unchecked")[0] == 0
    (chain / "sources.mmcert").unlink()  # it proves the same
    (chain / "chain-0.mmcert").write_bytes((FROZEN / "chain-0.mmcert").read_bytes()[:-9])
    code, _, errors = run(f"{command} lib/chain-2.mmcert")
    assert code == 2 and "chain-0.mmcert is rejected" in errors


def test_a_damaged_lemma_is_passed_over_for_a_whole_one(run, chain):
    (chain / "cut.mmcert").write_bytes((FROZEN / "chain-0.mmcert").read_bytes()[:-9])
    (chain / "empty.mmcert").touch()
    code, output, _ = run("explain lib/chain-2.mmcert")
    assert code == 0 and "cut.mmcert" not in output
    shelf = Shelf(chain)
    assert len(shelf.entries) == 10 and shelf.skipped == {
        chain / "empty.mmcert": "the file is empty"
    }


def test_only_a_file_that_cites_has_a_column_for_it(run, chain):
    headers = [run(f"table lib/chain-{n}.mmcert --format csv")[1].splitlines()[0] for n in (0, 1)]
    assert ["citation" in header for header in headers] == [False, True]


def test_the_report_links_each_citation_to_its_file(run, chain):
    code, output, _ = run("report lib --out page.html --steps 10")
    page = Path("page.html").read_text()
    assert code == 0 and "declined" not in output
    links = re.findall(r'from\s+<a class="path" href="#([\w-]+)">(\S+)</a>', page)
    assert [name for _, name in links].count("lib/chain-0.mmcert") >= 2
    for anchor, name in links:
        assert re.search(rf'id="{anchor}">.*?class="path">(\S+)<', page, re.DOTALL)[1] == name


def test_the_report_shows_nothing_of_a_file_with_an_unmet_premise(run, chain):
    code, output, _ = run("report lib/chain-2.mmcert lib/chain-0.mmcert --out page.html --steps 10")
    assert code == 2 and "it needs F2 3x2x2 >= 9" in output
    assert "⟨4,2,2⟩" not in Path("page.html").read_text()


@pytest.mark.parametrize("name", ["cycle-with-a-way-in", "diamond", "stronger-one-comes-late"])
def test_every_chain_ends_in_a_file_that_cites_nothing(tmp_path, name):
    paths = next(run for run in all_runs() if run.name == name).write(tmp_path)
    for order in (paths, paths[::-1]):
        for link in links_of(check_files(order)):
            assert link.sources.keys() == link.outline.premises.keys()
            assert all(source is not link for _, _, source in link.citations())


def test_the_python_api_takes_a_library(chain):
    path = chain / "chain-2.mmcert"
    assert mmprove.check(path).status == mmprove.check(path, library="none").status == "declined"
    assert mmprove.check(path, library=chain).proves("F2 2x2x4 >= 11")
    with pytest.raises(mmprove.NotVerified, match="it needs"):
        mmprove.load_table(path)
    assert mmprove.load_table(path, library=chain).lower([1, 2, 4, 8, 16, 32]) == 9
    with pytest.raises(ValueError, match="list of files"):
        mmprove.check_all(str(path))
