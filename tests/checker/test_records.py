import json

import jsonschema
import pytest

from mmcheck.core.records import BOUND_RULES, RECORD_TYPES, unpack
from mmprove.certificate.arrays import pack_array
from tests.builders import ROOT
from tests.checker.harness import assert_case, each_case

SCHEMAS = sorted((ROOT / "schema").glob("*.json"))


@each_case("arrays")
def test_corpus(case):
    assert_case(case)


@pytest.mark.parametrize("values", [[], [0, 255], [256, 1, 65535], [2**32 - 1, 2**31, 66051]])
def test_arrays_are_unsigned(values):
    assert unpack({"x": pack_array(values)}, "x").tolist() == values


def test_there_is_one_schema_for_each_kind_of_record():
    assert {path.stem for path in SCHEMAS} == {"common", "header2", *RECORD_TYPES, *BOUND_RULES}


@pytest.mark.parametrize("path", SCHEMAS, ids=lambda path: path.stem)
def test_every_map_in_a_schema_has_exactly_its_fields(path):
    maps = []
    schema = json.loads(path.read_bytes(), object_hook=lambda map_: maps.append(map_) or map_)
    jsonschema.Draft202012Validator.check_schema(schema)
    closed = [map_ for map_ in maps if "properties" in map_]
    assert closed
    for map_ in closed:
        assert (map_["type"], map_["additionalProperties"]) == ("object", False)
        assert set(map_["required"]) == set(map_["properties"]) - {"quotient", "aside"}
        assert all("type" in field or "$ref" in field for field in map_["properties"].values())
