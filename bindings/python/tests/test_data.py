import datetime
import io
import json
import math
from decimal import Decimal

import pytest

import xscs


def schema_of(type_name):
    return xscs.Schema.from_text(f"element v {{ {type_name} }}")


@pytest.mark.parametrize(
    ("type_name", "text", "value"),
    [
        ("xs:int", " +07 ", 7),
        ("xs:integer", "-" + "9" * 30, 1 - 10**30),
        pytest.param("xs:integer", "1" + "0" * 5000, 10**5000, id="5001 digits"),
        ("xs:decimal", "20", Decimal(20)),
        ("xs:decimal", "0.00000001", Decimal("1E-8")),
        ("xs:decimal", "0." + "123" * 20, Decimal("0." + "123" * 20)),
        ("xs:double", "1e300", 1e300),
        ("xs:double", "-INF", -math.inf),
        ("xs:float", "INF", math.inf),
        ("xs:boolean", "1", True),
        ("xs:date", "2026-03-14", "2026-03-14"),
        ("xs:string", '"\\ &lt;\u2028😀', '"\\ <\u2028😀'),
        ("xs:NMTOKENS", "a b", ["a", "b"]),
    ],
)
def test_values_have_their_types_and_come_back(type_name, text, value):
    schema = schema_of(type_name)
    data = schema.decode(f"<v>{text}</v>")
    assert data == {"v": value}
    assert type(data["v"]) is type(value)
    assert schema.decode(schema.encode(data)) == data


def test_not_a_number_comes_back():
    schema = schema_of("xs:double")
    assert math.isnan(schema.decode(schema.encode({"v": math.nan}))["v"])


def test_the_example_comes_back_and_agrees_with_its_json(orders, examples):
    document = examples / "order.xml"
    data = orders.decode(document)
    assert str(data["order"]["item"][0]["price"]) == "21.50"
    assert orders.decode(orders.encode(data)) == data
    assert json.loads(orders.decode_json(document), parse_float=Decimal) == data
    assert data["order"]["@currency"] == "EUR"
    assert "@currency" not in orders.decode(document, defaults=False)["order"]
    assert orders.decode(document, decimals="string")["order"]["item"][0]["price"] == "21.50"


def test_depth_is_not_bound_by_the_recursion_limit():
    schema = xscs.Schema.from_text("element a { (a?) }")
    data = schema.decode("<a>" * 3000 + "</a>" * 3000)
    assert schema.encode(data).count("<a") == 3000


def test_encode_takes_dates_and_refuses_what_it_can_not_write(numbers):
    assert "<v>2026-03-14</v>" in schema_of("xs:date").encode({"v": datetime.date(2026, 3, 14)})
    assert "<n>1</n>" in numbers.encode({"n": 1}, root="n")
    with pytest.raises(xscs.ValidationError, match="`m`"):
        numbers.encode({"nums": {"m": 1}})
    with pytest.raises(TypeError, match="bytes"):
        numbers.encode({"nums": {"n": b"1"}})
    with pytest.raises(TypeError, match="key"):
        numbers.encode({1: 1})
    cycle = {}
    cycle["nums"] = cycle
    with pytest.raises(ValueError, match="itself"):
        numbers.encode(cycle)


def test_records_come_before_the_document_is_read(numbers):
    file = io.BytesIO(b"<nums>" + b"<n>1</n>" * 500_000 + b"</nums>")
    assert next(numbers.iter_decode(file, each="n")) == 1
    assert file.tell() < 1 << 20


def test_records_stop_at_the_first_error(numbers):
    records = numbers.iter_decode("<nums><n>1</n><n>2</n><n>x</n><n>4</n></nums>", each="n")
    assert [next(records), next(records)] == [1, 2]
    with pytest.raises(xscs.ValidationError):
        next(records)


def test_payloads_are_records(numbers):
    document = "<envelope><nums><n>1</n></nums><nums/></envelope>"
    records = list(numbers.iter_decode(document, payload="nums"))
    assert records == [{"nums": {"n": [1]}}, {"nums": {}}]
    with pytest.raises(TypeError, match="iter_decode"):
        numbers.decode(document, payload="nums")


def test_an_unknown_record_name_is_refused(numbers):
    with pytest.raises(xscs.UsageError):
        list(numbers.iter_decode("<nums/>", each="nope"))
