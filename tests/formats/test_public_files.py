"""The public files: as they are, as people save them, and damaged."""

import bz2
import csv
import gzip
import io
import lzma
import random
import re

import networkx as nx
import pytest

from hardcover.formats import read, read_answer
from hardcover.problems import InputError

SIZES = ("vertices", "edges", "max_degree", "sets", "elements", "incidences")
# These say how long they are, so a cut must be noticed.
COUNTED = {
    *("orlib-scp", "orlib-rail", "steiner", "hmetis", "pace-hs", "pace-ds", "dimacs"),
    *("dimacs-binary", "konect", "mtx", "metis", "gml", "graphml"),
}


@pytest.fixture(scope="module")
def manifest(public_data):
    with (public_data / "manifest.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) > 30
    return [(public_data / row["file"], row) for row in rows]


@pytest.fixture(scope="module")
def files(manifest):
    """Each instance's path and clean reading."""
    return [(path, read(path)) for path, row in manifest if row["format"] != "pace-solution"]


@pytest.fixture(scope="module")
def small_files(files):
    return [(path, clean) for path, clean in files if path.stat().st_size < 60_000]


def same(loaded, clean):
    return loaded.instance == clean.instance and list(loaded.labels) == list(clean.labels)


def test_counts_and_formats_match_the_manifest(manifest):
    for path, row in manifest:
        if row["format"] == "pace-solution":
            continue
        expected = {key: int(row[key]) for key in SIZES if row[key]}
        for format in None, row["format"]:
            loaded = read(path, format)
            sizes = loaded.instance.shape().sizes
            assert {key: sizes[key] for key in expected} == expected, path
            assert (loaded.format, loaded.k) == (row["format"], None), path
            assert len(loaded.labels) == loaded.instance.n


def test_published_solutions_cover_everything(manifest):
    solutions = [(path, row) for path, row in manifest if row["format"] == "pace-solution"]
    assert solutions
    for path, row in solutions:
        size, name = re.match(r"size (\d+), for (\S+)", row["published_value"]).groups()
        instance = read(path.with_name(name)).instance.with_k(int(size))
        answer = read_answer(path, instance.n, instance.k)
        sizes = instance.shape().sizes
        assert len(answer.witness) == int(size)
        assert instance.score(answer.witness) == sizes.get("elements", instance.n)
        with pytest.raises(InputError, match="a solution"):
            read(path)


@pytest.mark.parametrize(
    ("name", "reader"),
    [
        ("gml/polbooks.gml", nx.read_gml),
        ("graphml/quakers-network.graphml", nx.read_graphml),
        ("snap/CA-GrQc.txt", lambda path: nx.read_edgelist(path, nodetype=int)),
    ],
)
def test_edges_between_labels_agree_with_networkx(public_data, name, reader):
    loaded, graph = read(public_data / name), reader(public_data / name)
    edges = {frozenset(loaded.labels[v] for v in edge) for edge in loaded.instance.to_edges()}
    assert set(loaded.labels) == set(graph)
    assert edges == {frozenset((u, v)) for u, v in graph.edges() if u != v}


def test_standard_input(files, monkeypatch):
    for path, clean in files:
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
        assert same(read("-"), clean), path


@pytest.mark.parametrize("ending", [".txt", ".hgr", ".graph", ".gr", ".edges", ".csv", ".mtx"])
def test_misleading_endings(files, load, ending):
    for path, clean in files:
        # Bare rows named .hgr may be the elements of a file that lost its header.
        if ending == ".hgr" and (clean.format in ("fimi", "nr-edges") or path.name == "email.txt"):
            with pytest.raises(InputError, match=r"a \.hgr file needs a header"):
                load(path.read_bytes(), "input" + ending)
        else:
            assert same(load(path.read_bytes(), "input" + ending), clean), path


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compression(small_files, load, compress):
    for path, clean in small_files:
        assert same(load(compress(path.read_bytes())), clean), path


SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final newline": str.rstrip,
    "blank lines around": lambda text: f"\n\n{text}\n\n",
    "double spacing": lambda text: text.replace("\n", "\n\n"),
    "indented": lambda text: "  " + text.replace("\n", " \n  "),
    "tabs": lambda text: re.sub(r"(?<=\d) (?=\d)(?![^\n]*\")", "\t", text),
    "end mark of DOS": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_as_people_save_them(small_files, load, save):
    for path, clean in small_files:
        if clean.format != "dimacs-binary":
            assert same(load(save(path.read_text(encoding="utf-8")), path.name), clean), path


@pytest.mark.parametrize("keep_name", [True, False])
def test_a_cut_is_noticed(files, load, keep_name):
    for path, clean in files:
        if clean.format not in COUNTED and path.name != "CA-GrQc.txt":
            continue
        data = path.read_bytes()
        for share in 0.31, 0.62, 0.9:
            cut = data[: int(share * len(data))]
            for content in cut, cut[: cut.rfind(b"\n") + 1]:
                with pytest.raises(InputError):
                    print(path, share, load(content, path.name if keep_name else "input"))


@pytest.mark.parametrize("keep_name", [True, False])
def test_damage_never_changes_the_kind_of_instance(small_files, load, keep_name):
    rng, refused = random.Random(1), 0
    for path, clean in small_files:
        lines = path.read_bytes().splitlines(keepends=True)
        for _ in range(12):
            i = rng.randrange(len(lines))
            number = rng.choice([b"0", b"99999", b"-1", b"x", b"", b"1 1", b"2.5", b"9" * 30])
            line = rng.choice([re.sub(rb"\d+", number, lines[i], count=1), b"", lines[i] * 2])
            content = b"".join([*lines[:i], line, *lines[i + 1 :]])
            try:
                loaded = load(content, path.name if keep_name else "input")
            except InputError:
                refused += 1
                continue
            assert type(loaded.instance) is type(clean.instance), (path, i, line)
            assert abs(loaded.instance.n - clean.instance.n) <= 2, (path, i, line)
    assert refused > 100
