"""What a release offered and stored keeps working: its API, its folders and its bytes."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from released_api import describe

import hardcover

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


@pytest.fixture
def old_folder(tmp_path):
    """A folder as release 0.1 wrote it."""
    return shutil.copytree(Path(__file__).with_name("release-0.1"), tmp_path / "old")


def test_a_released_folder_opens_whole(old_folder, hardcover_cli):
    stored = json.loads((old_folder / "manifest.json").read_text())["instances"]
    for entry, fields in zip(hardcover.read_manifest(old_folder).instances, stored, strict=True):
        assert holds(json.loads(entry.model_dump_json()), fields)
        instance = hardcover.load_instance(old_folder, entry)
        assert instance.score(x - 1 for x in entry.witness) == entry.optimum
    assert hardcover_cli("verify", old_folder, "--solver", "exhaustive")[0] == 0


def test_a_released_config_gives_the_same_files_and_key(old_folder, tmp_path):
    stored = json.loads((old_folder / "manifest.json").read_text())
    hardcover.generate(stored["config"], tmp_path / "new")
    written = json.loads((tmp_path / "new" / "manifest.json").read_text())
    assert holds(written, stored | {"version": written["version"]})


def holds(new, old):
    """Whether the new JSON value is the old one, but for added keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def short_hash(text):
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@pytest.mark.parametrize(
    ("name", "checksums"),
    [
        ("quickstart", "f5fe853f33636b48"),
        ("hard", "369dd811f1081e05"),
        ("clique", "e2c7f72bea9adf20"),
        ("hyperclique", "d6fb0ac4a3d3beb5"),
        ("k-ov", "92cd71e1aaba9c8b"),
    ],
)
def test_shipped_suites_keep_their_bytes(name, checksums, tmp_path):
    entries = hardcover.generate(name, tmp_path).instances
    assert short_hash(json.dumps([entry.sha256 for entry in entries])) == checksums


def test_the_ladder_keeps_its_recipes():
    """Its files take over a gigabyte, but an id hashes all that a file is made from."""
    assert short_hash(" ".join(x.recipe.id for x in hardcover.plan("ladder"))) == "3c4e946a61135fab"
