"""A running `pathvia serve` on a free port of loopback, and the OpenAPI file that each of its responses must fit."""

import http.client
import json
import re
import socket
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import jsonschema
import referencing
from referencing.jsonschema import DRAFT202012

DOCS = Path(__file__).resolve().parents[3] / "docs"
OPENAPI = json.loads((DOCS / "openapi.json").read_text())
TOWN = "town.csv --undirected --node-table town-nodes.csv"
PATIENCE = 30


def closed(schema):
    """The file lets later versions add fields, but it must list all that this one has."""
    if isinstance(schema, list):
        return [closed(inner) for inner in schema]
    if not isinstance(schema, dict):
        return schema
    strict = {"additionalProperties": False} if "properties" in schema else {}
    return {key: closed(inner) for key, inner in schema.items()} | strict


REGISTRY = referencing.Registry().with_resource(
    "query.schema.json", DRAFT202012.create_resource(json.loads((DOCS / "query.schema.json").read_text()))
)


def validate(value, schema):
    whole = {**schema, "components": closed(OPENAPI["components"])}
    jsonschema.Draft202012Validator(whole, registry=REGISTRY).validate(value)


def followed(item):
    """The component that an item refers to, or the item itself."""
    if "$ref" not in item:
        return item
    kind, name = item["$ref"].split("/")[2:]
    return OPENAPI["components"][kind][name]


@dataclass
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def lines(self):
        return [json.loads(line) for line in self.body.splitlines()]


class Server:
    def __init__(self, pathvia, line):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.process = subprocess.Popen(pathvia.command(f"serve {line} --port 0"), cwd=pathvia.directory, **pipes)
        self.greeting = self.process.stdout.readline()
        assert self.greeting, self.process.stderr.read()
        self.port = int(re.search(r":(\d+)/", self.greeting)[1])
        self.address = f"http://127.0.0.1:{self.port}/"

    def send(self, method, address, body=None, **headers):
        """The connection, on which the response has yet to be read."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        connection.request(method, address, json.dumps(body) if isinstance(body, dict) else body, headers)
        connection.operation = OPENAPI["paths"].get(address.partition("?")[0], {}).get(method.lower())
        return connection

    def receive(self, connection):
        raw = connection.getresponse()
        response = Response(raw.status, raw.headers, raw.read())
        connection.close()
        if connection.operation:
            content = followed(connection.operation["responses"][str(response.status)])["content"]
            if schema := content[response.headers.get_content_type()].get("schema"):
                validate(response.json, schema)
        return response

    def ask(self, method, address, body=None, **headers):
        return self.receive(self.send(method, address, body, **headers))

    def solve(self, query, parameters=""):
        response = self.ask("POST", f"/solve?{parameters}", query)
        assert response.status == 200, response.body
        return response.json

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=PATIENCE)

    def wait_for_status(self, status, query):
        deadline = time.monotonic() + PATIENCE
        while (response := self.ask("POST", "/solve", query)).status != status:
            assert time.monotonic() < deadline, response
            time.sleep(0.01)
        return response

    def stop(self):
        """Returns what it wrote to standard error."""
        self.process.terminate()
        try:
            return self.process.communicate(timeout=PATIENCE)[1]
        finally:
            self.process.kill()
