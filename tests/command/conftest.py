import json

import pytest

from stwt_core.cli.main import main


@pytest.fixture
def stwt(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder. Gives its JSON object, or else its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in line and status == 0 else (status, out, err)

    return run
