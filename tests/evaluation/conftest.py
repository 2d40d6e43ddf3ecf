import json

import pytest

from thetascope.app.cli import main


@pytest.fixture
def as_json(capsys):
    """as_json("evaluate", ...) -> what the command prints with --json. Its notices are left in `as_json.notices`."""

    def run(*arguments):
        status = main([*map(str, arguments), "--json"])
        printed, run.notices = capsys.readouterr()
        assert status == 0, run.notices
        return json.loads(printed)

    return run
