"""Clients for a bucket, with the settings and credentials that the provider's own tools would find."""

import os
import re
import ssl
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any, Literal

import obstore.store
from obstore.exceptions import BaseError

from vrcatalogs.files import user_path
from vrflows.store.manifest import MANIFEST_KEY

RETRIES: Any = {
    "max_retries": 8,
    "retry_timeout": timedelta(seconds=45),
    "backoff": {"init_backoff": timedelta(seconds=0.2), "max_backoff": timedelta(seconds=2), "base": 3},
}
# A download may be slow, but not silent. Nothing comes back during an upload, so a large one can only be given time.
PATIENT_READS: Any = {"timeout": timedelta(hours=1), "read_timeout": timedelta(seconds=30)}
_PATIENT_WRITES: Any = {"timeout": timedelta(minutes=15)}
_CREDENTIAL_LEASE = timedelta(minutes=10)  # botocore renews temporary credentials 15 minutes before they end
_ENDPOINT_VARIABLES = {
    "s3": ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT"),
    "gs": ("GOOGLE_BASE_URL",),
    "az": ("AZURE_STORAGE_ENDPOINT", "AZURE_ENDPOINT"),
}
_CREDENTIAL_VARIABLES = {
    "gs": re.compile(r"GOOGLE_.*(CREDENTIALS|SERVICE_ACCOUNT|TOKEN)"),
    "az": re.compile(r"AZURE_.*(KEY|TOKEN|CLIENT_ID|CLI$)"),
}
_STORES: dict[str, Any] = {"s3": obstore.store.S3Store, "gs": obstore.store.GCSStore, "az": obstore.store.AzureStore}

Use = Literal["requests", "uploads", "one try"]


class Connection:
    """What this process has learnt of a bucket."""

    def __init__(self, scheme: str, bucket: str) -> None:
        self.scheme, self.bucket = scheme, bucket
        self.endpoint = next(filter(None, map(os.environ.get, _ENDPOINT_VARIABLES[scheme])), None)
        self.region: str | None = None
        self.authority: str | None = None  # the certificates of a private authority
        self._aws_credentials: Any = None
        if scheme == "s3":
            self._read_aws_settings()
        if self.endpoint and not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w./-]*)?", self.endpoint):
            raise OSError("the endpoint setting must be http(s) followed by a host and a port, with no password")
        self.can_sign = scheme != "s3" or self._aws_credentials is not None
        # The way that worked last. A reader who names no credentials is not made to wait for the machine's own.
        self.signs_reads = (
            self.can_sign if scheme == "s3" else any(map(_CREDENTIAL_VARIABLES[scheme].match, os.environ))
        )
        self._has_identity = scheme == "s3"

    def client(self, prefix: str, signed: bool, use: Use = "requests") -> Any:
        signed = signed and self.can_sign
        if signed and not self._has_identity:
            self._require_identity(prefix)
        return _client(self, prefix, self.region, signed, use)

    def find_region(self) -> None:
        """S3 names a bucket's region to anybody, in a header that obstore does not pass on."""
        import httpx

        server = self.endpoint or f"https://s3.{self.region or 'us-east-1'}.amazonaws.com"
        trusted = ssl.create_default_context(cadata=self.authority) if self.authority else True
        with suppress(httpx.HTTPError):
            reply = httpx.head(f"{server.rstrip('/')}/{self.bucket}", verify=trusted, timeout=30)
            if re.fullmatch(r"[\w-]+", region := reply.headers.get("x-amz-bucket-region", "")):
                self.region = region

    def aws_credentials(self) -> dict[str, Any]:
        key, secret, token = self._aws_credentials.get_frozen_credentials()[:3]
        ends = datetime.now(UTC) + _CREDENTIAL_LEASE
        return {"access_key_id": key, "secret_access_key": secret, "token": token, "expires_at": ends}

    def _require_identity(self, prefix: str) -> None:
        """Without credentials obstore asks for the machine's own, and outside a cloud would go on asking for long."""
        try:
            _client(self, prefix, self.region, True, "one try").head(MANIFEST_KEY)
        except (BaseError, OSError) as error:
            if lacks_identity(error):
                self.signs_reads = False
                raise
        self._has_identity = True

    def _read_aws_settings(self) -> None:
        """botocore finds credentials wherever the AWS tools do; obstore alone would miss profiles and sign-ins."""
        import botocore.session
        from botocore.exceptions import BotoCoreError, ClientError

        try:
            session = botocore.session.get_session()
            profile = session.get_scoped_config()
            service = session.full_config.get("services", {}).get(profile.get("services"), {}).get("s3", {})
            self.endpoint = self.endpoint or service.get("endpoint_url") or profile.get("endpoint_url")
            self.region = os.environ.get("AWS_REGION") or session.get_config_variable("region")
            if bundle := session.get_config_variable("ca_bundle"):
                self.authority = _certificates(bundle)
            self._aws_credentials = session.get_credentials()
        except (BotoCoreError, ClientError) as error:
            raise OSError(f"the AWS settings are not usable: {error}") from None


def connect(scheme: str, bucket: str) -> Connection:
    settings = sorted(item for item in os.environ.items() if item[0].startswith(("AWS", "GOOGLE", "AZURE")))
    return _connection(scheme, bucket, tuple(settings))


def lacks_identity(error: BaseException) -> bool:
    return "token request" in str(error)


def _certificates(bundle: str) -> str:
    try:
        ssl.create_default_context(cafile=user_path(bundle))
    except OSError as error:
        cause = "it holds no certificate in PEM form" if isinstance(error, ssl.SSLError) else error.strerror
        raise OSError(f"the CA bundle {bundle} of the AWS settings is not usable: {cause}") from None
    return user_path(bundle).read_text("ascii", errors="ignore")  # comments may be in any encoding


@lru_cache(maxsize=16)
def _connection(scheme: str, bucket: str, settings: tuple) -> Connection:
    """`settings` is only part of the cache's key: a changed environment gets a new connection."""
    return Connection(scheme, bucket)


@lru_cache(maxsize=32)
def _client(connection: Connection, prefix: str, region: str | None, signed: bool, use: Use) -> Any:
    options = dict(_PATIENT_WRITES if use == "uploads" else PATIENT_READS)
    if connection.endpoint:
        options["allow_http"] = connection.endpoint.startswith("http:")
    if connection.authority:
        options["root_certificate"] = connection.authority.encode()
    settings: dict[str, Any] = {"prefix": prefix, "skip_signature": not signed, "client_options": options}
    settings["retry_config"] = RETRIES | {"max_retries": 0} if use == "one try" else RETRIES
    if connection.scheme == "s3":
        provider = connection.aws_credentials if signed else None
        settings |= {"endpoint": connection.endpoint, "region": region, "credential_provider": provider}
    return _STORES[connection.scheme](connection.bucket, **{name: value for name, value in settings.items() if value})
