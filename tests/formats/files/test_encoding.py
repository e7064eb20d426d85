"""Text in the encodings and code pages that people save it in."""

import pytest

from hardcover.formats import decode_text


def test_code_pages(load):
    content = "Source,Target\nЯ,Ж\n".encode("cp1251")
    assert "Windows-1252" in load(content).notes[-1]
    assert load(content, encoding="cp1251").labels == ("Я", "Ж")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_decode_text(encoding):
    assert decode_text("name: café\r\nk: 3\r".encode(encoding), "a") == "name: café\nk: 3\n"


def test_decoded_text_has_nothing_that_yaml_refuses():
    assert decode_text("# 、\nk: 3".encode("cp932"), "a") == "# \ufffdA\nk: 3"
    assert decode_text("k:\xa03".encode(), "a") == "k: 3"
