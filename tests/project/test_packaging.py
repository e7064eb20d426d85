"""The wheel is whole, and the installed command works outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("toolkit", "problems", "formats", "generators", "reductions", "solvers", "configs")


def run(*command, cwd):
    clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=clean, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def pip(*arguments, cwd):
    run(sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments, cwd=cwd)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the working tree, so that building leaves nothing in the checkout."""
    copy = tmp_path_factory.mktemp("source")
    for name in FOLDERS:
        shutil.copytree(
            ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", ".*")
        )
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    pip("wheel", "--no-deps", "--no-build-isolation", source, cwd=folder)
    return next(folder.glob("*.whl"))


@pytest.fixture
def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    run("git", "init", "--quiet", cwd=source)
    run("git", "add", *FOLDERS, "pyproject.toml", "README.md", "LICENSE", cwd=source)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
    run("git", *identity, "-c", "commit.gpgsign=false", "commit", "-qm", "Test", cwd=source)
    return f"git+{source.as_uri()}"


def test_the_wheel_holds_every_source_file_and_only_hardcover(source, wheel):
    files = [path for name in FOLDERS for path in (source / name).rglob("*") if path.is_file()]
    wanted = {
        f"hardcover/{x.relative_to(source).as_posix().removeprefix('toolkit/')}" for x in files
    }
    held = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert held == wanted


@pytest.mark.parametrize("origin", ["wheel", "git_url"])
def test_an_install_works_beside_a_users_own_modules(origin, request, tmp_path):
    environment, work = tmp_path / "venv", tmp_path / "work"
    venv.create(environment)
    python, command = environment / "bin" / "python", environment / "bin" / "hardcover"
    # The dependencies come from this environment; a path in a .pth file brings no install hooks.
    own = next(environment.glob("lib/*/site-packages"))
    (own / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    options = "--no-deps", "--no-build-isolation", "--ignore-installed"
    pip("--python", python, "install", *options, request.getfixturevalue(origin), cwd=tmp_path)
    work.mkdir()
    for name in FOLDERS:
        (work / f"{name}.py").write_text("MINE = True\n")

    script = "import solvers, hardcover.solvers as ours; print(solvers.MINE, ours.__file__)"
    assert run(python, "-c", script, cwd=work).startswith(f"True {own}")
    run(command, "generate", "clique", "-o", "out", cwd=work)
    entry = json.loads((work / "out" / "manifest.json").read_text())["instances"][0]
    file = Path("out", entry["files"]["hgr"])
    answer = run(python, "-m", "hardcover", "solve", file, "--json", cwd=work)
    assert json.loads(answer)["value"] == entry["optimum"] and json.loads(answer)["optimal"]
