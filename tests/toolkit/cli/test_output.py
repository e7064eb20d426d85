"""Tables and fields keep to the terminal's width, and lose nothing on the way."""

import contextlib
import io
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardcover.cli import COMMANDS, output

words = st.text("abc-", min_size=1, max_size=20)
sentences = st.lists(words, min_size=1, max_size=12).map(" ".join)


def printed(function, *arguments):
    with contextlib.redirect_stdout(io.StringIO()) as text, pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", "80")
        function(*arguments)
    return text.getvalue()


@given(st.integers(1, 9), st.data())
def test_a_table_fits_and_keeps_every_word(columns, data):
    cells = st.tuples(words, *[words | sentences | st.integers(0, 999)] * columns)
    head, *rows = data.draw(st.lists(cells, min_size=2, max_size=4))
    text = printed(output.print_table, [str(title) for title in head], rows)
    assert max(map(len, text.splitlines())) <= 80
    wanted = Counter(word for row in (head, *rows) for cell in row for word in str(cell).split())
    assert wanted <= Counter(text.split())


def test_a_wide_table_goes_on_below_its_first_column():
    text = printed(output.print_table, ["id", "a", "b"], [["x" * 40, "y" * 30, "z" * 30]])
    assert [line.split() for line in text.splitlines() if "x" in line] == [
        ["x" * 40, "y" * 30],
        ["x" * 40, "z" * 30],
    ]


def test_a_witness_stays_on_one_line_in_a_pipe_and_sentences_wrap():
    text = printed(output.print_fields, [("witness", list(range(100))), ("why", "word " * 40)])
    witness, *rest = text.splitlines()
    assert witness.split() == ["witness", *map(str, range(100))]
    assert len(rest) == 3 and max(map(len, rest)) <= 80


def test_an_urgent_text_reaches_a_log_at_once_and_only_once(capsys):
    with output.progress("solving") as update:
        update(0, None, "compiling, as a word alone")
        update(0, None, "first", urgent=True)
        update(0, None, "second", urgent=True)
    assert capsys.readouterr().err == "solving: first\n"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_and_is_not_cut(command, hardcover_cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    status, out, _ = hardcover_cli(*command.split(), "--help")
    assert status == 0 and max(map(len, out.splitlines())) <= 80
    assert command or all(summary in out for _, summary in COMMANDS.values())
