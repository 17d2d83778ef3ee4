import importlib.metadata
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

import xscs

SCRIPT = shutil.which("xscs", path=sysconfig.get_path("scripts"))


def run(*arguments, program=(SCRIPT,), **options):
    return subprocess.run([*program, *arguments], capture_output=True, encoding="utf-8", **options)


@pytest.mark.parametrize("program", [[SCRIPT], [sys.executable, "-m", "xscs"]])
def test_the_program_and_the_package_have_one_version(program):
    assert run("--version", program=program).stdout == f"xscs {xscs.__version__}\n"
    assert importlib.metadata.version("xscs") == xscs.__version__


def test_input_output_and_exit_status(orders, examples):
    schema, valid = examples / "order.xscs", examples / "order.xml"
    decoded = run("decode", "-s", schema, "-", input=valid.read_text())
    assert (decoded.returncode, decoded.stdout) == (0, orders.decode_json(valid))
    assert run("convert", schema).stdout == xscs.convert(schema)
    assert run("--nonsense").returncode == 2


def test_an_exception_reads_as_the_program_prints_it(orders, examples, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    invalid = examples / "order-invalid.xml"
    printed = run("validate", "-s", examples / "order.xscs", invalid, env=dict(os.environ))
    with pytest.raises(xscs.ValidationError) as caught:
        orders.validate(invalid)
    assert printed.returncode == 1
    assert str(caught.value) in printed.stderr
