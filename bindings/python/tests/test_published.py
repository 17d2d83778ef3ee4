"""The verdicts on published schemas, in the folder that `XSCS_PUBLISHED` names."""

import csv
import os
import pickle
from collections import defaultdict
from pathlib import Path

import pytest

import xscs


@pytest.mark.skipif("XSCS_PUBLISHED" not in os.environ, reason="the schemas are kept elsewhere")
def test_every_verdict_is_right_before_and_after_pickling():
    folder = Path(os.environ["XSCS_PUBLISHED"])
    groups = defaultdict(list)
    with open(folder / "cases.tsv", newline="", encoding="utf-8") as table:
        for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE):
            groups[row["schema"], row["catalog"], row["xsd_version"]].append(row)
    wrong = []
    for (paths, catalog, version), rows in groups.items():
        try:
            schema = xscs.Schema(
                [folder / it for it in paths.split("|")],
                catalogs=[] if catalog == "-" else [folder / catalog],
                xsd_version=version,
                lenient=rows[0]["confirmed_by"] == "lenient",
            )
            schemas = [schema, pickle.loads(pickle.dumps(schema))]
        except xscs.SchemaError:
            schemas = []
        for row in rows:
            if row["instance"] == "-":
                verdicts = {bool(schemas)}
            else:
                verdicts = {it.is_valid(folder / row["instance"]) for it in schemas}
            if verdicts != {row["expected"] == "valid"}:
                wrong.append((paths, row["instance"]))
    assert groups
    assert wrong == []
    print(sum(map(len, groups.values())), "verdicts right")
