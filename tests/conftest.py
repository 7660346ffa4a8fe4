import os
from pathlib import Path

import pytest
from hypothesis import settings

# No test may reach the developer's own servers, clusters or cloud accounts, or phone home.
_OWN_SETTINGS = ("PREFECT_", "AWS_", "AZURE_", "GOOGLE_", "DASK_", "VR_CLUSTER")
for name in [name for name in os.environ if name.startswith(_OWN_SETTINGS)]:
    del os.environ[name]
os.environ.update(
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    AWS_EC2_METADATA_DISABLED="true",
    AWS_CONFIG_FILE=os.devnull,
    AWS_SHARED_CREDENTIALS_FILE=os.devnull,
)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that needs a browser or an S3 server is slow, whether or not it says so."""
    for item in items:
        if {"browser", "s3_server", "seaweed"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def prefect_home(tmp_path_factory):
    os.environ["PREFECT_HOME"] = str(tmp_path_factory.mktemp("prefect"))


@pytest.fixture(scope="session")
def shared_data():
    """The folder of outside data files, which the project may not ship."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("../shared/data is absent")
    return folder
