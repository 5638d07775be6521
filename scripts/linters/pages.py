"""pages.py FILE...: finds broken tables, and dead links, anchors and images, in Markdown files.

In files of any kind it finds the names of pages of the manual that do not exist. It runs at the top
of a checkout, and uses no network.
"""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

CELL_EDGE = re.compile(r"(?<!\\)\|")
TABLE_PIECE = re.compile(r"^\||\|$|^:?-{3,}:? *\|")
HTML_LINK = re.compile(r"""\b(?:src|href)=["']([^"']*)""")
UNPARSED_LINK = re.compile(r"\]\([^)]*\)|\[[^]]*[ A-Za-z]{3}[^]]*\]\[[^]]*\]")
PAGE_NAME = re.compile(r"(?<![\w/.-])docs/[\w/-]+\.(?:md|png|svg)\b")

Fault = tuple[int, str]  # the line, from 0, and the message


@cache
def read(file: Path) -> str:
    return file.read_text(encoding="utf-8-sig", errors="replace")


@cache
def parse(file: Path) -> list[Token]:
    return list(MarkdownIt("commonmark").enable("table").parse(read(file)))


@cache
def anchors(file: Path) -> set[str]:
    """As GitHub makes them from the headings."""
    tokens, seen = parse(file), Counter[str]()
    found = set(re.findall(r"""<a (?:id|name)=["']([^"']*)""", read(file)))
    for opening, heading in zip(tokens, tokens[1:]):
        if opening.type == "heading_open":
            parts = [t.content for t in heading.children or [] if t.type in ("text", "code_inline")]
            name = re.sub(r"[^\w -]", "", "".join(parts).lower()).replace(" ", "-")
            found.add(f"{name}-{seen[name]}" if seen[name] else name)
            seen[name] += 1
    return found


def cell_count(row: str) -> int:
    return len(CELL_EDGE.split(re.sub(r"^\||(?<!\\)\|$", "", row.strip().lstrip("> "))))


def table_faults(file: Path) -> Iterator[Fault]:
    lines = read(file).split("\n")
    for token in parse(file):
        span = range(token.map[0], token.map[1]) if token.map else range(0)
        if token.type == "table_open":
            wanted = cell_count(lines[span[0]])
            for number in span:
                if (count := cell_count(lines[number])) != wanted:
                    yield number, f"this row has {count} cells, and its table has {wanted}"
        elif token.type in ("paragraph_open", "heading_open"):
            for number in span:
                if TABLE_PIECE.search(lines[number].strip().lstrip("> ")):
                    yield number, "a piece of a table, outside any table"


def link_fault(file: Path, link: str) -> str | None:
    url = urlsplit(link)
    if url.scheme or url.netloc:
        return None
    target = Path(os.path.normpath(file.parent / unquote(url.path))) if url.path else file
    if target.is_absolute() or target.parts[:1] in (("..",), ("build",)):
        return f"{link} is not part of the checkout"
    if not link or not target.exists():
        return f"dead link: {link}"
    if url.fragment and target.suffix == ".md" and unquote(url.fragment) not in anchors(target):
        return f"dead link: {target} has no heading #{url.fragment}"
    return None


def link_faults(file: Path) -> Iterator[Fault]:
    number = 0
    for block in parse(file):
        number = block.map[0] if block.map else number
        for token in [block, *(block.children or [])]:
            links = [str(token.attrs[key]) for key in ("href", "src") if key in token.attrs]
            if token.type.startswith("html_"):
                links = HTML_LINK.findall(token.content)
            elif token.type == "text" and (unparsed := UNPARSED_LINK.search(token.content)):
                yield number, f"this does not make a link: {unparsed[0]}"
            elif token.type == "softbreak":
                number += 1
            yield from ((number, fault) for link in links if (fault := link_fault(file, link)))


def name_faults(file: Path) -> Iterator[Fault]:
    for number, line in enumerate(read(file).split("\n")):
        for name in PAGE_NAME.findall(line.replace("\\-", "-")):
            if not Path(name).exists() and f"]({name}" not in line:
                yield number, f"there is no {name}"


def main(files: list[Path]) -> int:
    status = 0
    for file in files:
        faults = list(name_faults(file))
        if file.suffix == ".md":
            faults += [*table_faults(file), *link_faults(file)]
        for number, message in sorted(faults):
            print(f"{file}:{number + 1}: {message}")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main([Path(name) for name in sys.argv[1:]]))
