"""Usage: validate_json.py SCHEMA FILE...

Fails if a file breaks the schema, or has a field that the schema does not describe.
"""

import json
import sys
from pathlib import Path

from jsonschema import Draft202012Validator


def forbid_unknown_fields(schema: object) -> None:
    if isinstance(schema, dict):
        for part in schema.values():
            forbid_unknown_fields(part)
        if "properties" in schema:
            schema["additionalProperties"] = False


def main(schema_path: str, *paths: str) -> None:
    schema = json.loads(Path(schema_path).read_bytes())
    Draft202012Validator.check_schema(schema)
    forbid_unknown_fields(schema)
    for path in paths:
        Draft202012Validator(schema).validate(json.loads(Path(path).read_bytes()))


if __name__ == "__main__":
    main(*sys.argv[1:])
