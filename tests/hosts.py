"""Real notebook servers on the loopback address."""

import ast
import copy
import json
import os
import re
import secrets
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from textwrap import indent
from urllib.error import URLError
from urllib.request import urlopen

import nbformat
from jupyter_client import BlockingKernelClient
from nbformat.sign import NotebookNotary

PATIENCE = 120
TOKEN = secrets.token_hex(12)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def eventually(check):
    """The first true value of `check()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := check()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return value


@contextmanager
def serving(command, address, folder, **environment):
    """Run a server in `folder`, from when `address` answers."""

    def answers():
        assert server.poll() is None, (folder / "server.log").read_text()
        try:
            return urlopen(address, timeout=10).status == 200
        except (URLError, OSError):
            return False

    with open(folder / "server.log", "w") as log:
        server = subprocess.Popen(
            command, cwd=folder, env=os.environ | environment, stdout=log, stderr=log
        )
        try:
            eventually(answers)
            yield
        finally:
            server.terminate()
            server.wait(30)


class Lab:
    """One notebook in JupyterLab or Notebook 7, which share a server."""

    def __init__(self, page, folder, address):
        self.page, self.folder, self.address = page, folder, address
        self.name = f"{secrets.token_hex(4)}.ipynb"
        self._client = None

    @staticmethod
    @contextmanager
    def serving(folder):
        port = free_port()
        command = [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
            *("--ip=127.0.0.1", f"--port={port}", f"--IdentityProvider.token={TOKEN}"),
            *("--LabApp.news_url=", "--LabApp.extension_manager=readonly"),
            "--LabApp.expose_app_in_browser=True",
            "--JupyterNotebookApp.expose_app_in_browser=True",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ]
        homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        private = {name: str(folder / name.lower()) for name in homes}
        # The question about news would cover a corner of the notebook.
        settings = folder / "jupyter_config_dir/lab/user-settings/@jupyterlab/apputils-extension"
        settings.mkdir(parents=True)
        (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
        with serving(command, f"http://127.0.0.1:{port}/api", folder, **private):
            yield f"http://127.0.0.1:{port}"

    def open(self, *cells, app="lab"):
        """Write a notebook of these code cells, open it and run them all."""
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.folder / self.name)
        self.visit(app)
        self.wait_until_idle()
        self.command("notebook:run-all-cells")

    def wait_until_idle(self):
        self.page.wait_for_function(
            """() => {
                const context = window.jupyterapp.shell.currentWidget?.sessionContext;
                return context?.isReady && context.session?.kernel?.status === "idle";
            }""",
            polling=100,
        )

    def visit(self, app="lab"):
        route = f"lab/workspaces/{self.name[:-6]}/tree" if app == "lab" else "notebooks"
        self.page.goto(f"{self.address}/{route}/{self.name}?token={TOKEN}")
        self.page.wait_for_selector(".jp-Notebook .jp-Cell")

    def cell(self, index):
        return self.page.locator(f".jp-Cell[data-windowed-list-index='{index}']")

    def save(self):
        """Save, and return the notebook as it is on disk."""
        self.page.evaluate("window.jupyterapp.shell.currentWidget.context.save()")
        return nbformat.read(self.folder / self.name, 4)

    def reopen(self, notebook, app="lab", *, kernel, trusted=True):
        """Close the notebook and its kernel, and open a saved one without running it."""
        self.page.goto("about:blank")
        self.shut_down_kernel()
        self.name = f"{secrets.token_hex(4)}.ipynb"
        notebook = copy.deepcopy(notebook)
        notebook.metadata.title = self.name  # No earlier signature fits it now.
        if not kernel:
            notebook.metadata.kernelspec.name = "not-installed"
            notebook.metadata.pop("language_info", None)
        if trusted:
            notary = NotebookNotary(data_dir=str(self.folder / "jupyter_data_dir"))
            notary.sign(notebook)
            notary.store.close()
        nbformat.write(notebook, self.folder / self.name)
        self.visit(app)
        if kernel:
            self.wait_until_idle()
        else:
            self.page.locator(".jp-Dialog button", has_text="No Kernel").click()

    @contextmanager
    def settings(self, plugin, **values):
        """User settings of one plugin, for the pages that are opened meanwhile."""
        address = f"{self.address}/lab/api/settings/{plugin}?token={TOKEN}"
        assert self.page.request.put(address, data={"raw": json.dumps(values)}).ok
        try:
            yield
        finally:
            self.page.request.put(address, data={"raw": "{}"})

    def command(self, name, **arguments):
        """Start one of the application's commands, as its menus do."""
        script = "([name, args]) => void window.jupyterapp.commands.execute(name, args)"
        self.page.evaluate(script, [name, arguments])

    def run(self, code="", expression="None"):
        """Run code in the notebook's kernel, and return the value of a JSON-able expression."""
        if self._client is None:
            runtime = self.folder / "jupyter_runtime_dir"
            self._client = BlockingKernelClient()
            self._client.load_connection_file(
                runtime / f"kernel-{self._session()['kernel']['id']}.json"
            )
            self._client.start_channels()
        asked = {"value": f"__import__('json').dumps({expression})"}
        reply = self._client.execute(code, user_expressions=asked, reply=True, timeout=PATIENCE)
        assert reply["content"]["status"] == "ok", reply["content"]
        value = reply["content"]["user_expressions"]["value"]
        assert value["status"] == "ok", value
        return json.loads(ast.literal_eval(value["data"]["text/plain"]))

    def value(self, expression):
        return self.run(expression=expression)

    def shut_down_kernel(self):
        if self._client is not None:
            self._client.stop_channels()
            self._client = None
        if session := self._session():
            self.page.request.delete(f"{self.address}/api/sessions/{session['id']}?token={TOKEN}")

    def _session(self):
        sessions = self.page.request.get(f"{self.address}/api/sessions?token={TOKEN}").json()
        return next((session for session in sessions if session["path"] == self.name), None)


@contextmanager
def marimo_app(folder, *cells):
    """The address of a marimo app. Cells are given as (names that it defines, code)."""
    lines, defined = ["import marimo", "app = marimo.App(width='full')"], []
    for names, code in cells:
        used = [name for name in defined if re.search(rf"\b{name}\b", code)]
        lines += ["@app.cell", f"def _({', '.join(used)}):", indent(code, "    ")]
        lines += [f"    return {''.join(f'{name}, ' for name in names)}"]
        defined += names
    (folder / "app.py").write_text("\n".join(lines) + "\n")
    port = free_port()
    command = [sys.executable, "-m", "marimo", "run", "app.py", "--headless", "--no-token"]
    homes = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_STATE_HOME"), str(folder))
    address = f"http://127.0.0.1:{port}"
    command += ["--host=127.0.0.1", f"--port={port}"]
    with serving(command, f"{address}/health", folder, MARIMO_SKIP_UPDATE_CHECK="1", **homes):
        yield address
