"""The OpenAPI document, laid out for people: each operation's inputs, its answer and a call to copy."""

import json
import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass

from sicli.http.downloads import JSON
from sicli.store.base import Json

_MULTIPART = "multipart/form-data"
_PLACES = {"path": "ruta", "query": "consulta", "header": "cabecera"}
_TYPES = {
    "string": "texto",
    "integer": "entero",
    "number": "número",
    "boolean": "true o false",
    "object": "objeto",
    "date": "fecha AAAA-MM-DD",
    "date-time": "fecha y hora",
    "binary": "archivo",
}
_SAMPLES: Json = {"period": "201307", "keys": [["EMPRESA", "RUC"]]}


@dataclass(frozen=True, slots=True)
class Member:
    """A parameter, or a property of a body. A nested one is named by its path: `report.files[].name`."""

    name: str
    schema: Json
    required: bool = False
    place: str = "cuerpo"

    @property
    def kind(self) -> str:
        return _kind(self.schema)

    @property
    def is_file(self) -> bool:
        return _type(self.schema.get("items", self.schema)) == "binary"

    @property
    def description(self) -> str:
        return " ".join(dict.fromkeys(filter(None, map(self.schema.get, ("title", "description")))))

    @property
    def sample(self) -> object:
        """A value that will do, or the name in capitals for the reader to replace."""
        typical = {"integer": self.schema.get("minimum", 1), "boolean": True, "date": "2013-07-01"}
        choices = self.schema.get("enum") or [typical.get(_type(self.schema), self.name.upper())]
        return _SAMPLES.get(self.name, choices if "items" in self.schema else choices[0])


class Operation:
    def __init__(self, document: Json, path: str, method: str) -> None:
        self._schemas: dict[str, Json] = document["components"]["schemas"]
        self._described: Json = document["paths"][path][method]
        self._parameters = document["paths"][path].get("parameters", []) + self._described.get(
            "parameters", []
        )
        self._bodies: Json = self._described.get("requestBody", {}).get("content", {})
        self.path, self.method = path, method.upper()
        self.anchor = "-".join(re.findall(r"\w+", f"{method} {path}"))
        self.summary: str = self._described.get("summary", "")
        self.description: str = self._described.get("description", "").removeprefix(self.summary)
        self.status: str = min(map(str, self._described["responses"]))
        self._answers: Json = self._described["responses"][self.status].get("content", {})

    @property
    def inputs(self) -> list[Member]:
        parameters = [
            Member(
                given["name"],
                given | self._resolved(given["schema"]),
                given["required"],
                _PLACES[given["in"]],
            )
            for given in self._parameters
        ]
        body = self._bodies.get(JSON) or self._bodies.get(_MULTIPART)
        return [*parameters, *(self._members(body["schema"]) if body else ())]

    @property
    def outputs(self) -> list[Member]:
        return list(self._members(self._answers[JSON]["schema"])) if JSON in self._answers else []

    @property
    def file_types(self) -> list[str]:
        return [media for media in self._answers if media != JSON]

    def curl(self, portal_url: str) -> str:
        """With what is required, and one file where it takes any."""
        needed = [member for member in self.inputs if member.required and not member.is_file]
        samples = {
            place: {m.name: m.sample for m in needed if m.place == place} for place in _PLACES.values()
        }
        query = "&".join(f"{name}={value}" for name, value in samples["consulta"].items())
        url = portal_url + self.path.format_map(samples["ruta"]) + (f"?{query}" if query else "")
        options = [*self._options([member for member in needed if member.place == "cuerpo"])]
        return " \\\n  ".join([f"curl {shlex.quote(url)}", *options])

    def _options(self, body: list[Member]) -> Iterator[str]:
        if self.method != ("POST" if self._bodies else "GET"):  # what curl assumes
            yield f"-X {self.method}"
        if self._described.get("security") != []:
            yield '-H "Authorization: Bearer $SICLI_TOKEN"'
        if _MULTIPART in self._bodies:
            yield from (f"-F {member.name}={member.sample}" for member in body)
            yield from [f"-F {member.name}=@ARCHIVO" for member in self.inputs if member.is_file][:1]
        elif "example" in self._bodies.get(JSON, {}):
            yield "--json @datos.json"
        elif self._bodies:
            yield f"--json {shlex.quote(json.dumps({member.name: member.sample for member in body}))}"
        if self.file_types:
            yield "--remote-name --remote-header-name"

    @property
    def example(self) -> str | None:
        example = self._bodies.get(JSON, {}).get("example")
        return json.dumps(example, ensure_ascii=False, indent=2) if example else None

    def _members(self, schema: Json, prefix: str = "", within: tuple[Json, ...] = ()) -> Iterator[Member]:
        owner = self._resolved(schema)
        if owner in within:
            return
        for name, given in owner.get("properties", {}).items():
            inner = self._resolved(given)
            yield Member(prefix + name, inner, name in owner.get("required", ()))
            nested, joiner = (inner["items"], "[].") if "items" in inner else (inner, ".")
            yield from self._members(nested, prefix + name + joiner, (*within, owner))

    def _resolved(self, schema: Json) -> Json:
        schema = schema | (schema.get("anyOf") or schema.get("allOf") or [{}])[0]
        return self._schemas[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def operations(document: Json, topic: str) -> list[Operation]:
    return [
        Operation(document, path, method)
        for path, methods in document["paths"].items()
        for method, described in methods.items()
        if method != "parameters" and topic in described["tags"]
    ]


def _type(schema: Json) -> str:
    declared = schema.get("type", "object")
    basic: str = declared if isinstance(declared, str) else declared[0]
    return schema["format"] if schema.get("format") in _TYPES else basic


def _kind(schema: Json) -> str:
    if "enum" in schema:
        return " | ".join("null" if choice is None else str(choice) for choice in schema["enum"])
    if "items" in schema:
        return f"lista ({_kind(schema['items'])})"
    limits = (
        f", de {schema['minimum']} a {schema['maximum']}" if {"minimum", "maximum"} <= set(schema) else ""
    )
    return _TYPES.get(_type(schema), "objeto") + limits
