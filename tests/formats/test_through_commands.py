"""Users' files through the commands and a config's `source.file`."""

import bz2
import csv
import gzip
import io
import json
import lzma

import pytest

import hardcover
from hardcover.formats import parse_answer
from hardcover.suites.judging import judge

TRIANGLE = "from,to\na,b\nb,c\nc,a\nc,d\n"
SIZES = ("vertices", "edges", "max_degree", "sets", "elements", "incidences")


def test_info_on_compressed_standard_input(hardcover_cli, public_data, monkeypatch):
    with (public_data / "manifest.tsv").open(encoding="utf-8") as file:
        rows = {row["format"]: row for row in csv.DictReader(file, delimiter="\t")}
    del rows["pace-solution"]
    packers = [gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)]
    for i, row in enumerate(rows.values()):
        packed = packers[i % 3]((public_data / row["file"]).read_bytes())
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(packed)))
        fields = json.loads(hardcover_cli("info", "-", "--json")[1])
        assert fields.items() >= {key: int(row[key]) for key in SIZES if row[key]}.items()


def test_a_clique_file_without_k_gives_the_largest_clique(hardcover_cli, tmp_path):
    (tmp_path / "a.txt").write_text("hardcover 1 clique\nvertices 4\nedges 4\n1 2\n2 3\n1 3\n3 4\n")
    result = json.loads(hardcover_cli("solve", tmp_path / "a.txt", "--json")[1])
    assert (sorted(result["witness"]), result["optimal"]) == ([1, 2, 3], True)


@pytest.mark.parametrize(
    "config",
    [
        "source:\n  problem: clique\n\tk: 3\n  file: Zo\u00eb.csv\n".encode(),
        "source:\n  problem:\xa0clique\n  k: 3\n  file: Zoe\u0308.csv\n".encode(),
        "SOURCE:\r\tProblem: Clique\r\tk: 3\r\tfile: Zo\u00eb.csv\r".encode("utf-16"),
        b"# \x81A\nsource: {problem: clique, k: 3, file: Zo\xeb.csv}",
    ],
)
def test_configs_as_people_save_them(tmp_path, config):
    (tmp_path / "Zo\u00eb.csv").write_text(TRIANGLE)
    (tmp_path / "c.yaml").write_bytes(config)
    (task,) = hardcover.plan(tmp_path / "c.yaml")
    built = hardcover.build(task)
    assert (built.instance.k, built.optimum) == (3, built.threshold)


@pytest.mark.parametrize("format", ["mps", "opb", "wcnf-old"])
def test_outside_solvers_reach_the_manifests_optimum(hardcover_cli, tmp_path, format):
    source = {"problem": "clique", "k": 3, "n": 3, "mode": ["planted", "near-miss"]}
    folder, answer = tmp_path / "out", tmp_path / "answer"
    for entry in hardcover.generate({"source": source, "formats": [format]}, folder).instances:
        model = str(folder / entry.files[format])
        if format == "wcnf-old":
            formula = pytest.importorskip("pysat.formula").WCNF(from_file=model)
            with pytest.importorskip("pysat.examples.rc2").RC2(formula) as solver:
                literals = " ".join(map(str, solver.compute()))
                answer.write_text(f"o {solver.cost}\nv {literals}\n")
        else:
            solver = pytest.importorskip("pyscipopt").Model()
            solver.hideOutput()
            solver.readProblem(model)
            solver.optimize()
            solver.writeBestSol(str(answer))
        status, out, err = hardcover_cli("check", folder, entry.id, answer, "--json")
        assert status == 0, out + err
        verdict = json.loads(out)
        assert (verdict["value"], verdict["source_value"]) == (entry.optimum, entry.source_value)


def test_a_cost_counts_the_elements_in_no_set():
    cover = hardcover.MaxCover.from_elements([[0], [0], [1], []], 2, 1)
    honest, boast = (parse_answer(f"o {cost}\nv 100", "log", 2, 1) for cost in (2, 1))
    assert judge(cover, 2, honest).outcome == "optimal"
    assert judge(cover, 2, boast).outcome == "wrong"


@pytest.mark.parametrize("text", ["1 2 3 4 5\n2 7\n3\n1 4 6 7 8 9\n", "1 2\n2 3\n3 1\n4 1\n"])
@pytest.mark.parametrize("name", ["cut.hgr", "cut.hs", "cut.scp"])
def test_a_set_system_that_lost_its_header_is_not_transposed(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(hardcover.InputError, match=rf"{name}, line \d+: .*--format"):
        hardcover.read(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("sets.txt", "9 12 13 14 15\n2 7\n3\n1 4 6 7 8 9\n", "each line is read as a set"),
        ("cut.gr", "1 2\n2 3\n3 1\n4 1\n", "no isolated vertices"),
    ],
)
def test_a_guess_without_a_header_is_said(tmp_path, name, text, note):
    (tmp_path / name).write_text(text)
    assert any(note in said for said in hardcover.read(tmp_path / name).notes)
