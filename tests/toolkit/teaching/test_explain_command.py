import pytest

from hardcover import build, explain, plan


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "friends.csv").write_text("from,to\nAda,Bo\nBo,Cy\nAda,Cy\nCy,Di\n")
    (tmp_path / "sets.hgr").write_text("p hs 4 3\n1 2 3\n3 4\n4\n")
    (tmp_path / "mine.conf").write_text("source: {problem: clique, k: 4, file: friends.csv}\n")


def test_the_terminal_version_of_a_chosen_instance(hardcover_cli):
    task = plan("lesson")[2]
    status, out, _ = hardcover_cli("explain", "lesson", "--instance", 3)
    assert status == 0 and "The answer is NO" in " ".join(out.split())
    assert f"the target's must be {build(task).optimum}." in out
    assert hardcover_cli("explain", "lesson", "-i", task.recipe.id[:-4])[1] == out
    assert task.recipe.id in hardcover_cli("explain", "lesson", "--list")[1]
    assert task.recipe.id not in hardcover_cli("explain", "lesson", "--list", "--seed", 1)[1]


def test_own_files(hardcover_cli):
    out = hardcover_cli("explain", "friends.csv", "-k", 3, "--target", "partial-ds")[1]
    assert (
        "to Partial 3-Dominating Set" in out and "Ada" in out and "is YES" in " ".join(out.split())
    )
    assert "is NO" in " ".join(hardcover_cli("explain", "mine.conf")[1].split())
    assert "It covers 3." in hardcover_cli("explain", "sets.hgr", "-k", 2)[1]
    assert "drawn for at most" in hardcover_cli("explain", "sets.hgr", "-k", 9)[1]


def test_a_formula_is_split_into_k_parts(hardcover_cli, tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 4 3\n1 2 0\n-1 3 0\n-3 -4 0\n")
    assert "From CNF-SAT to Max 2-Cover" in hardcover_cli("explain", "f.cnf", "-k", 2)[1]
    assert "to Set Cover" in hardcover_cli("explain", "f.cnf", "-k", 2, "--target", "set-cover")[1]


def test_the_page_and_the_figures(hardcover_cli, tmp_path):
    status, out, err = hardcover_cli("explain", "lesson", "-o", "a.html", "--figures", "slides")
    assert (status, out) == (0, "") and "wrote a.html" in err
    hardcover_cli("explain", "lesson", "-o", "b.html")
    page = (tmp_path / "a.html").read_bytes()
    assert page == (tmp_path / "b.html").read_bytes()
    assert len(list(tmp_path.glob("slides/*.svg"))) == len(explain("lesson").figures) > 10
    assert {"overview", "source", "regularize", "to-cover"} <= {*explain("lesson").figures}
    hardcover_cli("explain", "sets.hgr", "-k", 3, "--figures", "png", "--png")
    assert (tmp_path / "png" / "01-instance.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("leson", "did you mean 'lesson'?"),
        ("lesson -i 5", "a number from 1 to 4"),
        ("lesson -i clique", "4 ids start with"),
        ("lesson -k 3", "drop -k"),
        ("lesson -o page.pdf", "end the name in .html"),
        ("lesson -o missing/page.html", "cannot be written"),
        ("lesson --figures sets.hgr", "cannot be made"),
        ("lesson --png", "add --figures"),
        ("lesson --list -o page.html", "drop -o"),
        ("friends.csv", "give it with -k"),
        ("friends.csv -k 1", "k ≥ 2"),
        ("friends.csv -k 3 --list", "drop --list"),
        ("friends.csv -k 3 --target maxcover", "did you mean 'max-cover'?"),
        ("sets.hgr -k 2 --groups 2", "drop --groups"),
        ("lesson --serve -o page.html", "drop -o"),
        ("lesson --port 8000", "drop --port"),
        ("lesson --serve --port 70000", "between 0 and 65535"),
        ("hard --serve", "too large to serve: it has 240"),
        ("sets.hgr -k 9 --serve", "too large to serve"),
        ("nothing.gr -k 2", "nothing.gr"),
    ],
)
def test_bad_input_gets_one_message(hardcover_cli, tmp_path, arguments, message):
    status, out, err = hardcover_cli("explain", *arguments.split())
    assert (status, out) == (2, "") and message in err and err.count("error:") == 1
    assert len(list(tmp_path.iterdir())) == 3
