"""The examples in the manual and in the docstrings do what they say."""

import doctest
import re
import shutil

import pytest

import xscs


def test_the_docstring():
    assert doctest.testmod(xscs) == (0, 4)


@pytest.fixture
def follow(examples, tmp_path, monkeypatch):
    """Runs a page's `pycon` blocks: those that use Spark, or the others."""
    shutil.copytree(examples, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def follow(page, **names):
        text = (examples.parent / page).read_text(encoding="utf-8")
        blocks = re.findall(r"```pycon\n(.*?)```", text, re.DOTALL)
        chosen = "\n".join(it for it in blocks if ("spark" in it) == ("spark" in names))
        test = doctest.DocTestParser().get_doctest(chosen, names, page, page, 0)
        results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
        assert results.attempted > 0
        assert results.failed == 0

    return follow


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_page(follow, page):
    follow(page)


@pytest.mark.spark
def test_the_section_on_spark(follow, spark):
    follow("docs/python.md", spark=spark)
