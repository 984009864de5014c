"""The check that `make site` makes of the finished pages."""

import runpy

import pytest
from support import ROOT

find_faults = runpy.run_path(str(ROOT / "docs" / "site" / "faults.py"))["find_faults"]


@pytest.mark.parametrize(
    ("markup", "fault"),
    [
        ('<a href="b%20c.html#τ">', None),
        ('<a href="https://example.org/">', None),
        ('<img src="data:image/png;base64,AA">', None),
        ('<a href="b%20c.html#other">', "dead link to b%20c.html#other"),
        ('<a href="#τ">', "dead link to #τ"),
        ('<img src="lost.png">', "dead link to lost.png"),
        ('<script src="https://example.org/a.js"></script>', "loads https://example.org/a.js"),
        ('<link href="//example.org/a.css">', "loads //example.org/a.css"),
        (
            "<style>p {background: url('http://example.org/a')}</style>",
            "loads http://example.org/a",
        ),
    ],
)
def test_only_dead_links_and_loads_from_the_network_are_faults(tmp_path, markup, fault):
    (tmp_path / "a.html").write_text(markup, "utf-8")
    (tmp_path / "b c.html").write_text('<h1 id="τ">', "utf-8")
    assert [found.endswith(fault) for found in find_faults(tmp_path)] == ([True] if fault else [])
