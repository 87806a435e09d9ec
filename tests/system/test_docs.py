"""The pages and comments against the tree: their links, and the paths that they name."""

import os
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FOLDERS = ("channel", "control", "docs", "nodes", "proto", "scenarios", "tests", "tools")
# From the root, and not the tail of a longer path or a pattern.
PATH = re.compile(rf"(?<![\w/.$}}-])(?:{'|'.join(FOLDERS)})/[\w/.-]*[\w/](?![\w/.-]*[*{{$])")
COMMENT = re.compile(r'/\*.*?\*/|""".*?"""|(?:^| )(?:#|//) [^\n]*', flags=re.S | re.M)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.S | re.M)


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), flags=re.M)}


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))


def missing_paths(text):
    """Benchmarks and unit tests have names like paths: channel/eva, nodes/modem/side/stealing."""
    def exists(path):
        path = re.sub(r"/[A-Z]+\b.*", "", path)  # capitals stand for any name
        return ((ROOT / path).exists() or re.fullmatch(r"channel/\w+", path) or
                (ROOT / "tests" / path).with_name(f"test_{Path(path).name}.c").exists())
    return [path for path in PATH.findall(text) if not exists(path)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_leads_only_to_what_exists(page):
    for path, anchor in links(page):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    assert missing_paths(page.read_text("utf-8")) == []


def test_comments_name_only_paths_that_exist():
    sources = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*")
               if path.is_file() and path.suffix not in (".md", ".png", ".pyc")
               and "inputs" not in path.parts]
    missing = [(os.path.relpath(source, ROOT), path) for source in sources
               for comment in COMMENT.findall(source.read_text("utf-8", "replace"))
               for path in missing_paths(comment)]
    assert sources and missing == []


def test_the_readme_lists_every_page():
    table = re.findall(r"^\| \[.*?\]\((docs/.*?)\)", prose(PAGES[0]), flags=re.M)
    assert sorted(ROOT / path for path in table) == PAGES[1:]


def test_the_architecture_names_every_folder_of_code():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    folders = {"/".join(source.parent.relative_to(ROOT).parts[:2])
               for folder in FOLDERS if folder != "tests"
               for source in (ROOT / folder).rglob("*.c")}
    assert [folder for folder in sorted(folders) if f"`{folder}/" not in page] == []
