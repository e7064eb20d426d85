"""Readers and writers for the files of the field. docs/formats.md is the reference."""

from hardcover.formats.answers.answer import Answer
from hardcover.formats.answers.parsing import ANSWER_FORMATS, parse_answer, read_answer
from hardcover.formats.files.atomic import atomic_writer
from hardcover.formats.files.encoding import decode_text
from hardcover.formats.files.input_file import DEFAULT_LIMIT
from hardcover.formats.loaded import Loaded
from hardcover.formats.reading import READERS, Reader, read
from hardcover.formats.writing import WRITERS, Writer, write, write_stream

__all__ = [
    "ANSWER_FORMATS",
    "DEFAULT_LIMIT",
    "READERS",
    "WRITERS",
    "Answer",
    "Loaded",
    "Reader",
    "Writer",
    "atomic_writer",
    "decode_text",
    "parse_answer",
    "read",
    "read_answer",
    "write",
    "write_stream",
]
