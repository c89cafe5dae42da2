"""A real `capp serve` on loopback, and a client for it."""

import io
import json
import os
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import httpx
from typer.testing import CliRunner

from capp.cli.main import build_app
from capp.errors import InputError

EXAMPLES = Path(__file__).parents[2] / "examples"
PATIENCE_S = 120

# As quick to plan as a part can be. Its hole is reamed once it has a fit.
PLATE = """\
material: aluminium
parameters: {thickness: 10}
features:
  - {id: base, type: block, size: [40, 30, thickness]}
  - {id: pin, type: through_hole, face: base.top, diameter: 6}
"""


def command(*words, typed=None):
    """What a command prints, or the message with which it refuses."""
    try:
        return CliRunner().invoke(build_app(words[0]), list(map(str, words)), typed, catch_exceptions=False).output
    except InputError as error:
        return str(error)


class Client(httpx.Client):
    def __init__(self, url, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        super().__init__(base_url=url, headers=headers, timeout=PATIENCE_S, trust_env=False)

    def ok(self, method, path, **request):
        answer = self.request(method, f"/api/{path}", **request)
        assert answer.is_success, answer.text
        return answer.json() if answer.content else None

    def read(self, path, **query):
        return self.ok("GET", path, params=query)

    def send_json(self, path, **body):
        return self.ok("POST", path, json=body)

    def upload(self, path, name, content, /, *more, **fields):
        """`more` are further files, each as its field, its name and its content."""
        files = [(field, (name, content)) for field, name, content in (("file", name, content), *more)]
        return self.post(f"/api/{path}", files=files, data=fields)

    def stored(self, *arguments, **fields):
        answer = self.upload(*arguments, **fields)
        assert answer.is_success, answer.text
        return answer.json()

    def until(self, path, condition):
        began = time.monotonic()
        while not condition(state := self.read(path)):
            assert time.monotonic() - began < PATIENCE_S, state
            time.sleep(0.1)
        return state

    def ended(self, task):
        """As the app does, it asks less often the longer it has waited."""
        path, began = f"{'plans' if task['kind'] == 'plan' else 'tasks'}/{task['id']}", time.monotonic()
        while (waited := time.monotonic() - began) < PATIENCE_S:
            task = self.read(path, wait=min(max(0.25, 0.05 * waited), 1.5))
            if task["state"] not in ("queued", "running"):
                return task
        raise TimeoutError(task)

    def done(self, path, **body):
        task = self.ended(self.send_json(path, **body))
        assert task["state"] == "done", task["error"]
        return task

    def unzipped(self, path):
        answer = self.get(f"/api/{path}")
        assert answer.is_success, answer.text
        with zipfile.ZipFile(io.BytesIO(answer.content)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}


class Server:
    def __init__(self, folder, *options, cache=None, environment=None):
        self.data, self.options = folder / "data", options
        self.environment = os.environ | {"CAPP_CACHE": str(cache or folder / "cache")} | (environment or {})
        self.start(0)

    def start(self, port=None):
        port = self.url.rpartition(":")[2] if port is None else port
        command = [sys.executable, "-m", "capp", "serve", "--data", self.data, "--port", str(port), "--json"]
        with (self.data.parent / "errors.txt").open("a") as errors:
            self.process = subprocess.Popen(
                [*command, *self.options], stdout=subprocess.PIPE, stderr=errors, env=self.environment
            )
        with self.process.stdout as printed:
            line = printed.readline()
        assert line, (self.data.parent / "errors.txt").read_text()
        self.url, self.token = json.loads(line)["url"], json.loads(line)["token"]

    def client(self):
        return Client(self.url, self.token)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def close(self):
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()
