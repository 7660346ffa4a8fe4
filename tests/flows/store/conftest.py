import pytest

from tests.flows.sweeps import experiment
from vrflows import run


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A finished store of four blocks, which tests may read and copy."""
    folder = tmp_path_factory.mktemp("original")
    run(experiment(), folder, direct=True, block_size=90, progress=False)
    return folder
