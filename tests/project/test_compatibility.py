"""Programs written against a release keep working: its names, parameters, keys and flags stay."""

import json
from pathlib import Path

import pytest
from released_api import describe

RELEASES = sorted(Path(__file__).parent.glob("api-*.json"))


def accepts_old_calls(old, new):
    """Whether every call that fits the parameters `old` means the same under `new`."""

    def split(parameters):
        star = parameters.index("*") if "*" in parameters else len(parameters)
        return parameters[:star], parameters[star + 1 :]

    def same(before, now):
        return before == now or ("=" not in before and now.startswith(f"{before}="))

    (old_positional, old_named), (new_positional, _) = split(old), split(new)
    known = {parameter.split("=")[0] for parameter in old}
    added = [x for x in new if x.split("=")[0] not in known and not x.startswith("*")]
    return (
        len(new_positional) >= len(old_positional)
        and all(map(same, old_positional, new_positional))
        and all(any(same(before, now) for now in new) for before in old_named)
        and all("=" in parameter for parameter in added)
    )


@pytest.mark.parametrize(
    ("new", "compatible"),
    [
        (["a", "b=1", "c=2", "*", "d=None", "e=0"], True),
        (["a=0", "b=1", "*", "d=None"], True),
        (["b=1", "a", "*", "d=None"], False),
        (["a", "b=2", "*", "d=None"], False),
        (["a", "*", "b=1", "d=None"], False),
        (["a", "b=1"], False),
        (["a", "b=1", "*", "d=None", "e"], False),
    ],
)
def test_the_comparison_tells_additions_from_breaks(new, compatible):
    assert accepts_old_calls(["a", "b=1", "*", "d=None"], new) == compatible


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_everything_released_is_still_there(release):
    released, today = json.loads(release.read_text()), describe()
    assert [name for name in released["names"] if name not in today["names"]] == []
    changed = {
        name: (old, today["names"][name])
        for name, old in released["names"].items()
        if old is not None and not accepts_old_calls(old, today["names"][name] or [])
    }
    assert changed == {}
    for table, keys in released["keys"].items():
        assert set(keys) <= set(today["keys"][table]), table
