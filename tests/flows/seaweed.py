"""SeaweedFS on loopback: the S3 server of deploy/compose.yaml, which checks signatures and rights."""

import json
import random
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import botocore.session
import yaml
from botocore.config import Config

from tests.flows.processes import BIN, Started
from tests.flows.s3_server import KEY, SECRET

WEED = shutil.which("weed") or shutil.which("weed", path=BIN.parent / "seaweedfs" / "bin")
_COMPOSE = Path(__file__).parents[2] / "deploy" / "compose.yaml"
_PORTS = [f"{part}.port{kind}" for part in ("master", "volume", "filer", "s3") for kind in ("", ".grpc")]
_RIGHTS = [
    {"name": "owner", "credentials": [{"accessKey": KEY, "secretKey": SECRET}], "actions": ["Admin", "Read", "Write"]},
    {"name": "anonymous", "actions": ["Read:public"]},  # GetObject, but no listing
]


@dataclass(frozen=True)
class Seaweed:
    """It has the buckets `results` and `public`."""

    port: int
    tls_port: int
    authority: Path  # signed the certificate of `tls_port`

    @property
    def env(self):
        keys = {"AWS_ACCESS_KEY_ID": KEY, "AWS_SECRET_ACCESS_KEY": SECRET}
        return keys | {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{self.port}", "AWS_REGION": "us-east-1"}

    def client(self):
        return botocore.session.get_session().create_client(
            "s3",
            "us-east-1",
            endpoint_url=self.env["AWS_ENDPOINT_URL"],
            aws_access_key_id=KEY,
            aws_secret_access_key=SECRET,
            config=Config(retries={"max_attempts": 8}),
        )


@contextmanager
def seaweed_server(folder):
    ports = _free_ports([*_PORTS, "s3.port.https"])
    _make_certificates(folder)
    (folder / "rights.json").write_text(json.dumps({"identities": _RIGHTS}))
    own = {"dir": folder, "ip": "127.0.0.1", "ip.bind": "127.0.0.1", "master.telemetry": "false", "s3.port.iceberg": 0}
    own |= {"s3.config": "rights.json", "s3.cert.file": "server.crt", "s3.key.file": "server.key"}
    own |= {"filer.localSocket": "filer.sock", "s3.localSocket": "s3.sock"}
    command = yaml.safe_load(_COMPOSE.read_text())["services"]["s3"]["command"].split()
    composed = [word for word in command if word.lstrip("-").partition("=")[0] not in own]
    with Started(WEED, *composed, *(f"-{name}={value}" for name, value in (own | ports).items()), cwd=folder) as weed:
        server = Seaweed(ports["s3.port"], ports["s3.port.https"], folder / "authority.crt")
        weed.wait_until(lambda: _listens(server.port) and _listens(server.tls_port))
        for bucket in ("results", "public"):
            server.client().create_bucket(Bucket=bucket)
        yield server


def _free_ports(names):
    """Below those that the system hands out, which a connection might take while the server starts."""
    free = (port for port in random.Random().sample(range(12_000, 22_000), 100) if _can_bind(port))
    return dict(zip(names, free, strict=False))


def _can_bind(port):
    with suppress(OSError), socket.create_server(("127.0.0.1", port)):
        return True
    return False


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _make_certificates(folder):
    signed = "-CA authority.crt -CAkey authority.key -addext subjectAltName=IP:127.0.0.1"
    for name, options in ("authority", ""), ("server", f"{signed} -addext basicConstraints=CA:FALSE"):
        command = f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN={name} -keyout {name}.key -out {name}.crt"
        subprocess.run(f"{command} {options}".split(), cwd=folder, check=True, capture_output=True)
