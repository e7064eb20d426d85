"""Reading a file imports no more than it needs."""

import re
import subprocess
import sys


def test_a_file_loads_only_its_own_reader(tmp_path):
    (tmp_path / "a").write_text("p ds 2 1\n1 2\n")
    code = "import sys, hardcover; hardcover.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, tmp_path / "a"], text=True)
    assert "instances.pace" in loaded
    assert not re.search(r"formats\.(tables|answers|models|writing|instances\.[^p])", loaded)


def test_no_heavy_library_is_loaded():
    code = "import sys, hardcover.formats; print(*{'scipy', 'networkx', 'numba'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""
