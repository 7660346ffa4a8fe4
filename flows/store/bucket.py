"""A store's bytes in S3, Google Cloud Storage or Azure, through obstore."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from obstore.exceptions import AlreadyExistsError, BaseError

from vrflows.store.connection import Use, connect, lacks_identity
from vrflows.store.location import DeniedError, Location, Result, StorageError, UnlistedError, locate
from vrmodels.core.errors import InputError

_LARGE_BYTES = 100_000
_DENIED = r"status code: 40[13]\b|AccessDenied|InvalidAccessKeyId|ExpiredToken|PublicAccessNotPermitted"
_NO_BUCKET = r"NoSuchBucket|ContainerNotFound"
_NO_FILE = r"NoSuchKey|BlobNotFound"
_OTHER_REGION = r"redirect without LOCATION|PermanentRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraint"
_UNANSWERED = r"error sending request|timed out|response body error"


class Bucket(Location):
    parallel_requests = 16

    def __init__(self, scheme: str, bucket: str, prefix: str) -> None:
        self.address, self._prefix = f"{scheme}://{bucket}/{prefix}".rstrip("/"), prefix
        self._signs: bool | None = None  # not known until a read has worked
        with self._explained("open"):
            self._connection = connect(scheme, bucket)

    def __reduce__(self) -> tuple:
        """Credentials stay here; a worker uses its own."""
        return locate, (self.address,)

    def get(self, key: str) -> bytes | None:
        with self._explained("read"):
            try:
                return self._read(lambda client: bytes(client.get(key).bytes()))
            except FileNotFoundError as error:
                if re.search(_NO_BUCKET, str(error)):
                    raise
                return None

    def put(self, key: str, data: bytes) -> None:
        use: Use = "uploads" if len(data) > _LARGE_BYTES else "requests"
        with self._explained("write to"):
            self._send(lambda client: client.put(key, data, use_multipart=False), use=use)

    def create(self, key: str, data: bytes) -> None:
        with self._explained("write to"), suppress(AlreadyExistsError):
            self._send(lambda client: client.put(key, data, mode="create", use_multipart=False))

    def delete(self, keys: Iterable[str]) -> None:
        def delete_one(key: str) -> None:
            with self._explained("delete from"), suppress(FileNotFoundError):
                self._send(lambda client: client.delete(key))

        self.each(delete_one, keys)

    def sizes(self, folder: str) -> dict[str, int]:
        with self._explained("list"):
            entries = self._read(lambda client: client.list(folder or None).collect())
        return {entry["path"]: entry["size"] for entry in entries}

    def children(self) -> list[str]:
        self._signs = None  # this precedes writing, which may need more than the way in that sufficed for reading
        with self._explained("list"):
            listing = self._read(lambda client: client.list_with_delimiter())
        return sorted(filter(None, [*listing["common_prefixes"], *(entry["path"] for entry in listing["objects"])]))

    def is_ghost(self, name: str) -> bool:
        def holds_nothing(client: Any) -> bool:
            is_file = any(entry["path"] == name for entry in client.list_with_delimiter()["objects"])
            return not is_file and not any(entry["size"] for page in client.list(name) for entry in page)

        with self._explained("list"):
            return self._read(holds_nothing)

    def _read(self, request: Callable[[Any], Result]) -> Result:
        """With credentials or without, whichever works: a reader may have none, or only those of another server."""
        connection = self._connection
        if self._signs is not None or not connection.can_sign:
            return self._send(request, signed=bool(self._signs))
        errors: dict[bool, Exception] = {}
        for signed in (connection.signs_reads, not connection.signs_reads):
            try:
                result = self._send(request, signed)
            except (BaseError, FileNotFoundError) as error:
                # To a stranger, Azure answers 404 for what is private, though with another code.
                is_absent = isinstance(error, FileNotFoundError) and (signed or re.search(_NO_FILE, str(error)))
                if (is_absent or re.search(_UNANSWERED, str(error))) and not lacks_identity(error):
                    raise
                errors[signed] = error
            else:
                self._signs = connection.signs_reads = signed
                return result
        raise errors[not lacks_identity(errors[True])]

    def _send(self, request: Callable[[Any], Result], signed: bool = True, use: Use = "requests") -> Result:
        connection, region = self._connection, self._connection.region
        try:
            return request(connection.client(self._prefix, signed, use))
        except BaseError as error:
            if connection.scheme == "s3" and re.search(_OTHER_REGION, str(error)):
                connection.find_region()
            if connection.region == region:
                raise
        return request(connection.client(self._prefix, signed, use))

    @contextmanager
    def _explained(self, action: str) -> Iterator[None]:
        try:
            yield
        except (BaseError, OSError) as error:
            if re.search(_NO_BUCKET, str(error)):
                place = "container" if self.address.startswith("az:") else "bucket"
                raise InputError(f"there is no such {place}; create it first", source=self.address) from None
            kind = StorageError
            if re.search(_DENIED, str(error)):
                kind = UnlistedError if action == "list" else DeniedError
            raise kind(f"cannot {action} {self.address}: {plain_cause(error)}") from None


def plain_cause(error: BaseException) -> str:
    """A server's reply can quote the access key and the session token, so only its error code is passed on."""
    text = str(error)
    if lacks_identity(error):
        return "no credentials were found, or they gave no access token; check the credentials"
    if "Account must be specified" in text:
        return "name the storage account in AZURE_STORAGE_ACCOUNT_NAME"
    if re.search(_OTHER_REGION, text):
        return "the bucket is in another region; name that in AWS_REGION"
    if code := re.search(r"<Code>(?P<name>\w+)</Code>|status code: (?P<status>\d+[ \w]*)", text):
        denied = re.search(_DENIED, text)
        return f"the server answered {code['name'] or code['status']}" + ("; check the credentials" if denied else "")
    if "InvalidCertificate" in text:
        return "the server's certificate is not trusted; name your authority's file in AWS_CA_BUNDLE or SSL_CERT_FILE"
    if re.search(_UNANSWERED, text):
        return "the server does not answer; check the network and the endpoint setting"
    return re.sub(r"\w+://\S+", "the server", re.split(r"[<\n]", text)[0])
