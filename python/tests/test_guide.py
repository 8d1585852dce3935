"""The guide's code runs, prints what the guide shows, and gives the command's results."""

# mypy: allow-untyped-defs

import inspect
import re

from support import DEMO, DEMO_QUERIES, ROOT, command, content

import psifer

GUIDE = (ROOT / "docs/python.md").read_text()


def test_the_tutorial(capsys):
    names: dict[str, object] = {}
    blocks = re.findall(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", GUIDE, re.DOTALL)
    assert len(blocks) > 5
    for code, shown in blocks:
        exec(code, names)
        assert capsys.readouterr().out.split() == shown.split()

    command(f"search -q {DEMO_QUERIES} -d {DEMO} --out-dir run --write pssm -o run/hits.tsv")
    for name in ("hits.tsv", "P68871.pssm", "P00974.pssm"):
        assert content(name) == content(f"run/{name}")


def test_every_public_name_is_in_the_guide_and_has_a_docstring():
    for name in psifer.__all__:
        item = getattr(psifer, name)
        assert name in GUIDE and item.__doc__
        if inspect.isclass(item):
            for member in (it for it in vars(item) if not it.startswith("_")):
                assert re.search(rf"[`.]{member}\b", GUIDE), member
                # A field's default has no docstring, so its class must describe it.
                is_field = member in getattr(item, "__dataclass_fields__", ())
                doc = f"{member}:" in item.__doc__ if is_field else getattr(item, member).__doc__
                assert doc, member
