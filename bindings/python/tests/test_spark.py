import pytest

import xscs

pytestmark = pytest.mark.spark


@pytest.fixture
def on_spark():
    import xscs.spark

    return xscs.spark


@pytest.fixture
def schema(write):
    """Its files are gone before any executor hears of it."""
    files = [
        write("list.xscs", 'include "n.xscs" element nums { (n*, nums?, s { xs:string }?) }'),
        write("n.xscs", "element n { xs:decimal }"),
    ]
    schema = xscs.Schema(files[0], limits={"document-depth": 3})
    for file in files:
        file.unlink()
    return schema


def test_every_document_keeps_its_row(spark, on_spark, schema):
    cases = [
        ("<nums><n>1</n></nums>", True),
        ("<nums><n>x</n></nums>", False),
        ("<nums>", False),
        ("", False),
        (None, None),
        ("order.xml", None),
        ("<nums>" * 9 + "</nums>" * 9, None),
        ("<nums/>", True),
    ]
    rows = [(index, document) for index, (document, _) in enumerate(cases)]
    frame = spark.createDataFrame(rows, "id int, xml string")
    judged = on_spark.validate(frame, schema, "xml").collect()
    assert [(it.id, it.xml) for it in judged] == rows
    assert [it.valid for it in judged] == [valid for _, valid in cases]
    assert [not it.errors for it in judged] == [valid is True for _, valid in cases]
    (error,) = judged[1].errors
    assert (error.line, error.column, error.path) == (1, 10, "/nums/n")


def test_records_from_bytes_and_from_strings_that_are_not_utf_8(spark, on_spark, schema):
    documents = [
        "<nums><n>1.50</n><n>2</n></nums>".encode("utf-16"),
        b"<nums><n>1</n><n>x</n></nums>",
        b"\xff\xff",
        "<nums><s>\u2028</s></nums>".encode(),
    ]
    frame = spark.createDataFrame([(it,) for it in documents], "xml binary")
    decoded = on_spark.decode(frame, schema, "xml", each="n").collect()
    assert [it.records for it in decoded] == [["1.50", "2"], None, None, []]
    assert [it.valid for it in decoded] == [True, False, False, True]

    strings = frame.select(frame.xml.cast("string"))
    decoded = on_spark.decode(strings, schema, "xml", prefix="x_").select("x_records").collect()
    whole = [['{"nums":{"n":[1.50,2]}}'], None, None, ['{"nums":{"s":"\u2028"}}']]
    assert [it.x_records for it in decoded] == whole


def test_a_mistake_in_the_call_is_raised_at_once(spark, on_spark, schema):
    frame = spark.createDataFrame([], "id int, xml string, valid int")
    for column, options in [
        ("nope", {"prefix": "x"}),
        ("id", {"prefix": "x"}),
        ("xml", {}),
        ("xml", {"prefix": "x", "root": "nope"}),
        ("xml", {"prefix": "x", "each": "nope"}),
    ]:
        with pytest.raises(xscs.UsageError):
            on_spark.decode(frame, schema, column, **options)
