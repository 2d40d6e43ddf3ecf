"""The escaping that keeps users' text from breaking a file."""

import re
from urllib.parse import quote

import pyarrow as pa

from thetascope.model.columns import rewrite_matching

# These patterns are read by both Python and Arrow.
UNSAFE_IN_ID = r"[^!-~]"
# A mate's ID stands in an INFO value too, and must read the same in both places.
UNSAFE_IN_MATE_ID = r'[^!-~]|[=",]'
UNSAFE_IN_ALT = r"[^!-~]|,"
UNSAFE_IN_LIST = r'[^!-~]|[%;="]'
UNSAFE_IN_VALUE = r'[^!-~]|[%;=",]'
UNSAFE_IN_HEADER = r'[^ -~]|[%"\\<>,]'
UNSAFE_IN_CONTIG = r"^[*=]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]"


def percent_encode(text: str, unsafe: str) -> str:
    def encode(match: re.Match[str]) -> str:
        return quote(match[0], safe="", errors="replace")

    return re.sub(unsafe, encode, text)


def percent_encode_column(texts: pa.Array, unsafe: str) -> pa.Array:
    return rewrite_matching(texts, unsafe, lambda text: percent_encode(text, unsafe))


def quoted(description: str) -> str:
    one_line = " ".join(description.split())
    escaped = one_line.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'
