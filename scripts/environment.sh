# Sourced by the other scripts: prepare EXTRAS makes the virtual environment and activates it.
# PYTHON chooses the interpreter, and HARDCOVER_VENV the place (by default .venv in the checkout).

root=$(cd "$(dirname "$0")/.." && pwd)
venv=${HARDCOVER_VENV:-$root/.venv}

new_enough() {
    "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
}

make_environment() {
    for python in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11 python; do
        if new_enough "$python"; then
            "$python" -m venv "$venv"
            return
        fi
    done
    echo "error: found no Python 3.11 or later; install one, or name it in PYTHON" >&2
    exit 2
}

prepare() {
    [ -x "$venv/bin/pip" ] || make_environment
    PATH=$venv/bin:$PATH
    stamp=$venv/installed$1
    if ! cmp -s "$root/pyproject.toml" "$stamp"; then
        echo "installing Hardcover into $venv" >&2
        (cd "$root" && python -m pip install --quiet --disable-pip-version-check -e ".$1")
        cp "$root/pyproject.toml" "$stamp"
    fi
}
