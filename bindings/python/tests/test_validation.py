import gzip
import io
import pickle
from pathlib import Path
from xml.etree import ElementTree

import pytest
from lxml import etree

import xscs


class Trickle(io.BufferedIOBase):
    """Has only `read`, which gives a byte at a time."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def read(self, size):
        return self.data.read(1)


FORMS = {
    "path": lambda path: path,
    "str": lambda path: path.read_text(),
    "bytes": lambda path: path.read_bytes(),
    "bytearray": lambda path: bytearray(path.read_bytes()),
    "memoryview": lambda path: memoryview(path.read_bytes()),
    "gzip": lambda path: gzip.compress(path.read_bytes()),
    "UTF-16": lambda path: path.read_text().replace("UTF-8", "UTF-16").encode("utf-16"),
    "str that declares UTF-16": lambda path: path.read_text().replace("UTF-8", "UTF-16"),
    "long bytes": lambda path: path.read_bytes() + b" " * (1 << 20),
    "long str": lambda path: path.read_text() + " " * (1 << 20),
    "binary file": lambda path: io.BytesIO(path.read_bytes()),
    "gzip file": lambda path: io.BytesIO(gzip.compress(path.read_bytes())),
    "text file": lambda path: io.StringIO(path.read_text()),
    "slow file": lambda path: Trickle(path.read_bytes()),
    "ElementTree": ElementTree.parse,
    "ElementTree element": lambda path: ElementTree.parse(path).getroot(),
    "lxml": etree.parse,
    "lxml element": lambda path: etree.parse(path).getroot(),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_of_a_document_gives_the_same(orders, examples, form):
    valid, invalid = examples / "order.xml", examples / "order-invalid.xml"
    assert orders.is_valid(form(valid))
    assert not orders.is_valid(form(invalid))
    codes = [it.code for it in orders.errors(form(invalid))]
    assert codes == [it.code for it in orders.errors(invalid)]
    assert len(codes) == 3
    assert orders.decode(form(valid)) == orders.decode(valid)
    assert list(orders.iter_decode(form(valid), "item")) == orders.decode(valid)["order"]["item"]


@pytest.mark.parametrize("module", [ElementTree, etree])
def test_an_element_is_taken_without_its_tail_and_with_its_carriage_returns(module):
    schema = xscs.Schema.from_text("element a { xs:string }")
    element = module.fromstring("<outer><a>x&#13;y</a>tail</outer>")[0]
    assert schema.decode(element) == {"a": "x\ry"}
    assert element.tail == "tail"


def test_an_error_has_its_place_and_survives_pickling(numbers):
    with pytest.raises(xscs.ValidationError) as caught:
        numbers.validate("<nums>\n<n>1</n><n>x</n></nums>")
    (error,) = caught.value.errors
    assert (error.line, error.column, error.path, error.value) == (2, 12, "/nums/n[2]", "x")
    assert error.code.startswith("cvc-")
    assert error.component.startswith("xscd(")
    assert error.message in str(error) == str(caught.value)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.errors, str(copy)) == (xscs.ValidationError, [error], str(error))


@pytest.mark.parametrize("text", ["order.xml", "data/order", r"C:\order", "https://a.example/b"])
def test_a_str_is_never_opened(numbers, write, text):
    write("order.xml", "<nums/>")
    with pytest.raises(xscs.UsageError, match="Path"):
        numbers.is_valid(text)


@pytest.mark.parametrize("document", ["", "hello", "<nums>", b"", b"\xff\x00<", "<nums/><nums/>"])
def test_what_is_not_well_formed_is_invalid(numbers, document):
    assert numbers.is_valid(document) is False
    with pytest.raises(xscs.ValidationError):
        list(numbers.iter_decode(document, "n"))


def test_where_there_is_no_verdict_it_raises(numbers, write):
    with pytest.raises(FileNotFoundError):
        numbers.is_valid(Path("missing.xml"))
    with pytest.raises(TypeError, match="not int"):
        numbers.is_valid(7)
    with pytest.raises(UnicodeEncodeError):
        numbers.is_valid("<nums>\ud800</nums>")
    with pytest.raises(xscs.ReadError):
        numbers.is_valid(b'<?xml version="1.0" encoding="x-unknown"?><nums/>')
    shallow = xscs.Schema.from_text("element a { (a?) }", limits={"document-depth": 2})
    with pytest.raises(xscs.LimitError):
        shallow.is_valid("<a><a><a><a/></a></a></a>")


def test_what_a_file_raises_comes_through(numbers):
    class Broken:
        def read(self, size):
            raise ZeroDivisionError

    for call in numbers.is_valid, numbers.decode, lambda it: list(numbers.iter_decode(it)):
        with pytest.raises(ZeroDivisionError):
            call(Broken())


def test_max_errors(numbers):
    document = "<nums>" + "<n>x</n>" * 150 + "</nums>"
    assert len(numbers.errors(document)) == 100
    assert len(numbers.errors(document, max_errors=0)) == 150
    with pytest.raises(xscs.ValidationError) as caught:
        numbers.validate(document, max_errors=2)
    assert (len(caught.value.errors), caught.value.truncated) == (2, True)


def test_where_validation_starts(numbers):
    assert not numbers.is_valid("<n>1</n>")
    assert numbers.is_valid("<n>1</n>", root="n")
    assert numbers.is_valid("<n>1</n>", root=["nums", "n"])
    assert not numbers.is_valid("<nums/>", root="n")
    assert numbers.is_valid("<any>1</any>", root_type="xs:int")
    assert numbers.is_valid("<envelope><nums/></envelope>", payload="nums")
    assert not numbers.is_valid("<envelope/>", payload="nums")


@pytest.mark.parametrize("options", [{"root": "no"}, {"root": []}, {"root": "n", "payload": "n"}])
def test_senseless_options_are_refused(numbers, options):
    with pytest.raises(xscs.UsageError):
        numbers.is_valid("<nums/>", **options)


def test_an_unknown_keyword_is_refused(numbers):
    with pytest.raises(TypeError, match="roots"):
        numbers.is_valid("<nums/>", roots="n")


def test_other_files_are_read_only_when_asked_for(numbers, write):
    write("n.xml", "<n>1</n>")
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="n.xml"/>'
    document = write("includes.xml", f"<nums>{include}</nums>")
    assert not numbers.is_valid(document)
    assert numbers.decode(document, xinclude=True) == {"nums": {"n": [1]}}

    document = write("entity.xml", '<!DOCTYPE nums [<!ENTITY n SYSTEM "n.xml">]><nums>&n;</nums>')
    with pytest.raises(xscs.ReadError):
        numbers.is_valid(document)
    assert numbers.is_valid(document, external_entities=True)

    write("b.xscs", 'targetNamespace "urn:b" element b { xs:int }')
    xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    document = write("b.xml", f'<b xmlns="urn:b" {xsi} xsi:schemaLocation="urn:b b.xscs">1</b>')
    assert not numbers.is_valid(document)
    assert numbers.is_valid(document, hints=True)
