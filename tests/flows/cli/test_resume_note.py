import pytest

from vrflows.cli.commands.shared import saying_how_to_go_on
from vrflows.engine.blocks import BrokenModelError
from vrmodels import InputError


@pytest.mark.parametrize(
    ("kind", "resuming_helps"),
    [(OSError, True), (KeyboardInterrupt, True), (InputError, False), (BrokenModelError, False)],
)
def test_only_an_error_that_may_pass_says_to_resume(kind, resuming_helps):
    with pytest.raises(kind) as raised, saying_how_to_go_on():
        raise kind("the cause")
    assert ("To resume" in " ".join(getattr(raised.value, "__notes__", ()))) == resuming_helps
